import type { Association, Model } from "../../../catalog/model.ts";
import type { FileChanges } from "../../../catalog/schema.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { Value } from "../../../typescript/values/value.ts";
import type { ModelFiles } from "../../code-schema.ts";
import type { Given } from "../../definitions/given.ts";
import { addForeignKey } from "../../definitions/table-changes.ts";
import { byFile, TableDraft, unnamedTable, type Defined } from "../../definitions/table-draft.ts";
import { snakeCase } from "../../letter-case.ts";
import { entityOfClass } from "./decorators.ts";
import { entityOfSchema } from "./entity-schema.ts";
import type { Entity, Relation } from "./entity.ts";
import { Mapping } from "./mapping.ts";
import { namingOf, type Naming } from "./naming.ts";
import { addRelation, reversed, type Link } from "./relations.ts";

/** The entities of some files, and those that they extend or refer to. */
function entitiesIn({ modules, evaluator }: ModelFiles): Entity[] {
  const values = new Set<Value>();
  const note = (value: Value | undefined): void => void (value && values.add(evaluator.reduce(value)));
  for (const module of modules)
    [...module.declared, module.exported("default"), ...module.frame.trace.calls.filter(({ isNew }) => isNew)].forEach(
      note,
    );
  const entities: Entity[] = [];
  for (const value of values) {
    const entity = value.kind === "class" ? entityOfClass(value, evaluator) : entityOfSchema(value, evaluator);
    if (!entity) continue;
    entities.push(entity);
    for (const { target } of [...entity.relations, ...entity.keys]) note(target.value);
    if (entity.isChild) lineageOf(entity, evaluator).forEach(note);
  }
  return entities;
}

function lineageOf({ source }: Entity, evaluator: Evaluator): Value[] {
  const isClass = source.value.kind === "class";
  const { value } = isClass ? source : source.argument(0).get("target");
  return value?.kind === "class" ? evaluator.lineageOf(value) : [];
}

function tableOf({ name, tableName, schema, isView }: Entity): TableDraft | undefined {
  const spelling = tableName.value ? tableName.text : snakeCase(name);
  return spelling ? Object.assign(new TableDraft(spelling, schema), { isView }) : undefined;
}

/** The entities of one schema, each with its table. */
class Entities {
  readonly mappings: Mapping[] = [];
  readonly problems: FileChanges[] = [];
  private readonly byIdentity = new Map<Value | string | undefined, Mapping>();
  private readonly links = new Map<Relation, Link | undefined>();

  constructor(files: ModelFiles) {
    const naming = namingOf(files);
    const entities = entitiesIn(files).sort((a, b) => Number(a.isChild) - Number(b.isChild));
    for (const entity of entities) this.map(entity, naming, files.evaluator);
    for (const mapping of this.mappings)
      for (const relation of mapping.entity.relations)
        this.links.set(relation, addRelation(relation, mapping, this.find(relation.target)));
    for (const mapping of this.mappings) {
      mapping.addIndexes(files.dialect);
      this.addForeignKeys(mapping);
    }
  }

  get defined(): Defined[] {
    const own = new Set(this.mappings.map(({ table }) => JSON.stringify(table.name)));
    return this.mappings.map((mapping) => {
      const { entity, table } = mapping;
      // A junction table may also have an entity, which knows more of it.
      const junctions = mapping.junctions.filter(({ name }) => !own.has(JSON.stringify(name)));
      const tables = entity.isChild ? junctions : [table, ...junctions];
      return { place: entity.source.value, tables, model: this.modelOf(mapping) };
    });
  }

  private map(entity: Entity, naming: Naming, evaluator: Evaluator): void {
    const lineage = lineageOf(entity, evaluator);
    const [parent] = lineage.flatMap((each) => this.byIdentity.get(each) ?? []);
    const table = entity.isChild ? parent?.table : tableOf(entity);
    if (!table) return void this.problems.push(unnamedTable(entity.name, entity.source.value));
    const mapping = new Mapping(entity, table, naming);
    this.mappings.push(mapping);
    for (const identity of [entity.source.value, entity.name, ...lineage.slice(0, 1)])
      this.byIdentity.set(identity, mapping);
  }

  /** A relation may name its target's class or its table. */
  private find({ value, knownText }: Given): Mapping | undefined {
    return this.byIdentity.get(knownText ?? value) ?? this.mappings.find(({ table }) => table.spelling === knownText);
  }

  private addForeignKeys(mapping: Mapping): void {
    for (const key of mapping.entity.keys) {
      const target = this.find(key.target);
      const [columns, references] = [mapping.columnsAt(key.paths), target?.columnsAt(key.references)];
      if (target && columns && references)
        mapping.table.keys.push(addForeignKey(columns, target.table.name, references));
      else mapping.entity.source.unread();
    }
  }

  private associationOf(relation: Relation): Association[] {
    const target = this.find(relation.target);
    const isInverse = ({ path, kind, target: back }: Relation): boolean =>
      relation.inverse === undefined
        ? kind === "many-to-one" && !!target?.entity.tree && back.value === relation.target.value
        : path === relation.inverse;
    const inverse = target?.entity.relations.find(isInverse);
    const inverseLink = inverse && this.links.get(inverse);
    const link = this.links.get(relation) ?? (inverseLink && reversed(inverseLink));
    if (!target || !link) return [];
    const { path, kind, options } = relation;
    const eager = options.get("eager").flag && ({ isEager: true } as const);
    return [{ name: path, target: target.entity.name, isMany: kind.endsWith("many"), ...link, ...eager }];
  }

  private modelOf({ entity, table, columns, primary }: Mapping): Model {
    return {
      library: "TypeORM",
      name: entity.name,
      table: table.name,
      spelling: table.spelling,
      fields: columns.map(({ property, name }) => ({ name: property.path, column: name })),
      associations: entity.relations.flatMap((relation) => this.associationOf(relation)),
      primaryKey: primary.map(({ property }) => property.path),
    };
  }
}

export function readEntities(files: ModelFiles): FileChanges[] {
  const { defined, problems } = new Entities(files);
  return [...byFile(defined), ...problems];
}
