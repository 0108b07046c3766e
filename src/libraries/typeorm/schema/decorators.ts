import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { ClassValue } from "../../../typescript/values/value.ts";
import {
  classNameOf,
  decoratorNamed,
  Decorators,
  type DecoratedProperty,
  type Decorator,
} from "../../definitions/decorated-class.ts";
import { Given } from "../../definitions/given.ts";
import {
  embeddingOf,
  indexOf,
  MAX_EMBEDDING,
  noMembers,
  propertyIn,
  propertyPathOf,
  propertyPathsOf,
  TOP,
  type Embedding,
  type Entity,
  type EntityColumn,
  type EntityIndex,
  type Members,
  type Property,
  type Relation,
} from "./entity.ts";

const PACKAGES = ["typeorm"];

const COLUMNS = new Map<string, Partial<EntityColumn>>([
  ["Column", {}],
  ["ViewColumn", { isNullable: true }],
  ["PrimaryColumn", { isPrimary: true }],
  ["PrimaryGeneratedColumn", { isPrimary: true, isGenerated: true }],
  ["CreateDateColumn", { isGenerated: true }],
  ["UpdateDateColumn", { isGenerated: true }],
  ["DeleteDateColumn", { isNullable: true }],
  ["VersionColumn", {}],
]);

const RELATIONS = new Map<string, Relation["kind"]>([
  ["OneToOne", "one-to-one"],
  ["ManyToOne", "many-to-one"],
  ["OneToMany", "one-to-many"],
  ["ManyToMany", "many-to-many"],
]);

/** The types that TypeORM takes from a property's annotation, and from a strategy of generation. */
const TYPES = new Map([
  ["string", "varchar"],
  ["number", "integer"],
  ["boolean", "boolean"],
  ["Date", "timestamp"],
  ["increment", "integer"],
  ["identity", "integer"],
  ["rowid", "integer"],
]);

function columnOf({ name, call }: Decorator, property: Property, written: DecoratedProperty): EntityColumn {
  const first = call.argument(0);
  const isType = first.knownText !== undefined || first.value?.kind === "global" || !!call.argument(1).value;
  const options = isType ? call.argument(1) : first;
  const type = options.get("type").or(isType ? first : call.with(undefined));
  const generated = decoratorNamed(written.decorators, "Generated")?.call;
  const strategy = (generated?.argument(0) ?? options.get("generated")).knownText;
  const [annotation = ""] = written.type.split(/\W/);
  return {
    ...property,
    options,
    type: strategy === "uuid" ? strategy : (TYPES.get(type.knownText ?? annotation) ?? type.knownText ?? ""),
    isPrimary: !!options.get("primary").flag,
    isGenerated: !!generated,
    isNullable: !!options.get("nullable").flag,
    ...COLUMNS.get(name),
  };
}

function relationOf(decorators: readonly Decorator[], property: Property, owner: Given): Relation | undefined {
  const found = decoratorNamed(decorators, ...RELATIONS.keys(), "TreeParent", "TreeChildren");
  if (!found) return undefined;
  const { name, call } = found;
  const argumentOf = (decorator: string): Given | undefined => decoratorNamed(decorators, decorator)?.call.argument(0);
  const joins = { ...property, joinColumns: argumentOf("JoinColumn"), joinTable: argumentOf("JoinTable") };
  const kind = RELATIONS.get(name);
  if (!kind) {
    const treeKind = name === "TreeParent" ? "many-to-one" : "one-to-many";
    return { ...joins, kind: treeKind, target: owner, inverse: undefined, options: call.argument(0) };
  }
  const inverse = propertyPathOf(call.argument(1));
  const options = call.argument(2).or(call.argument(inverse === undefined ? 1 : 2));
  return { ...joins, kind, target: call.argument(0).returned, inverse, options };
}

/** `@Index` and `@Unique` take a name, fields and options, in that order, and any may be left out. */
function indexesOf(decorators: readonly Decorator[], around: Embedding, property?: Property): EntityIndex[] {
  return decorators
    .filter(({ name }) => name === "Index" || name === "Unique")
    .map(({ name, call }) => {
      const afterName = call.argument(0).knownText === undefined ? 0 : 1;
      const fields = call.argument(afterName);
      const hasFields = !!fields.value && !fields.isObject;
      const paths = hasFields ? propertyPathsOf(fields, around) : property && [property.path];
      return indexOf(call.argument(0), paths, call.argument(afterName + Number(hasFields)), name === "Unique");
    });
}

function addKeys(members: Members, decorators: readonly Decorator[], around: Embedding, property?: Property): void {
  members.indexes.push(...indexesOf(decorators, around, property));
  for (const { call } of decorators.filter(({ name }) => name === "ForeignKey")) {
    const referenced = call.argument(property ? 1 : 2);
    members.keys.push({
      paths: property ? [property.path] : propertyPathsOf(call.argument(1), around),
      target: call.argument(0).returned,
      references: referenced.isObject ? [] : referenced.each(propertyPathOf),
    });
  }
}

function addMembers(members: Members, owner: Given, around: Embedding): readonly Decorator[] {
  if (owner.value?.kind !== "class" || around.path.split(".").length > MAX_EMBEDDING) return owner.unread() ?? [];
  const { decorators, properties } = new Decorators(PACKAGES, owner.evaluator, owner.doubt).read(owner.value);
  addKeys(members, decorators, around);
  for (const written of properties) {
    const property = propertyIn(around, written.name);
    const column = decoratorNamed(written.decorators, ...COLUMNS.keys());
    const relation = relationOf(written.decorators, property, owner);
    if (column?.call.argument(0).value?.kind === "function") {
      const embedding = embeddingOf(property, column.call.argument(1).get("prefix"));
      addMembers(members, column.call.argument(0).returned, embedding);
    } else if (column) members.columns.push(columnOf(column, property, written));
    if (relation) members.relations.push(relation);
    addKeys(members, written.decorators, around, property);
  }
  return decorators;
}

/** A class's own property replaces the one that it inherits. */
function latest<T extends Property>(properties: readonly T[]): T[] {
  return [...new Map(properties.map((each) => [each.path, each])).values()];
}

export function entityOfClass(value: ClassValue, evaluator: Evaluator): Entity | undefined {
  const source = new Given(value, evaluator) as Entity["source"];
  const own = new Decorators(PACKAGES, evaluator, source.doubt).on(value);
  const entity = decoratorNamed(own, "Entity", "ViewEntity", "ChildEntity");
  if (!entity) return undefined;
  const isChild = entity.name === "ChildEntity";
  const first = isChild ? source.with(undefined) : entity.call.argument(0);
  const options = first.isObject ? first : entity.call.argument(1);
  const members = noMembers();
  const decorators = addMembers(members, source, TOP);
  return {
    ...members,
    columns: latest(members.columns),
    relations: latest(members.relations),
    name: classNameOf(value),
    source,
    tableName: first.isObject ? first.get("name") : first,
    schema: options.get("schema").knownText,
    isView: entity.name === "ViewEntity",
    isChild,
    inheritance: decoratorNamed(own, "TableInheritance")?.call.argument(0),
    tree: decoratorNamed(decorators, "Tree")?.call.argument(0).text,
  };
}
