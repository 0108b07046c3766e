import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { constant, type ClassValue } from "../../../typescript/values/value.ts";
import {
  classNameOf,
  decoratorNamed,
  Decorators,
  type DecoratedProperty,
  type Decorator,
} from "../../definitions/decorated-class.ts";
import { Given } from "../../definitions/given.ts";
import { attributeOf, defaultOf, uniqueOf, type Attribute } from "./attribute.ts";
import { KINDS, type DecoratedIndex, type Definition, type Relation } from "./definition.ts";

const PACKAGES = ["sequelize", "sequelize-typescript", "@sequelize/core"];

/** What each decorator says of its attribute, given its first argument. */
const ATTRIBUTES = new Map<string, (first: Given) => Attribute>([
  ["Column", attributeOf],
  ["Attribute", attributeOf],
  ["ColumnName", (field) => ({ field })],
  ["PrimaryKey", () => ({ isPrimary: true })],
  ["AutoIncrement", () => ({ hasDefault: true })],
  ["AllowNull", ({ flag }) => ({ isNotNull: flag === false })],
  ["NotNull", ({ flag }) => ({ isNotNull: flag !== false })],
  ["Default", defaultOf],
  ["Unique", (first) => ({ unique: first.value ? uniqueOf(first) : [true] })],
]);

/** The option that each decorator sets to its property's name, and those that it turns on. */
const MANAGED = new Map([
  ["CreatedAt", ["createdAt", "timestamps"]],
  ["UpdatedAt", ["updatedAt", "timestamps"]],
  ["DeletedAt", ["deletedAt", "timestamps", "paranoid"]],
  ["Version", ["version"]],
]);

function attributesOf(properties: readonly DecoratedProperty[]): Map<string, Attribute> {
  const attributes = new Map<string, Attribute>();
  for (const { name, decorators } of properties)
    for (const decorator of decorators) {
      const said = ATTRIBUTES.get(decorator.name)?.(decorator.call.argument(0));
      const known = attributes.get(name);
      if (said) attributes.set(name, { ...known, ...said, unique: [...(known?.unique ?? []), ...(said.unique ?? [])] });
    }
  return attributes;
}

/** Properties share an index by giving it one name, or by using one decorator that `createIndexDecorator` made. */
function indexesOf(properties: readonly DecoratedProperty[]): DecoratedIndex[] {
  const indexes = new Map<unknown, DecoratedIndex>();
  for (const { name: property, decorators } of properties)
    for (const { name, call } of decorators) {
      if (name !== "Index" && name !== "createIndexDecorator") continue;
      const options = name === "Index" ? call.argument(0) : call.argument(1).or(call.argument(0));
      const identity = name === "Index" ? (options.knownText ?? options.get("name").text ?? call) : call.value;
      const index = indexes.get(identity) ?? { attributes: [], options };
      index.attributes.push(property);
      indexes.set(identity, index);
    }
  return [...indexes.values()];
}

function optionsOf(
  source: Definition["source"],
  all: readonly Decorator[],
  properties: readonly DecoratedProperty[],
): Definition["option"] {
  const set = new Map<string, Given>();
  for (const { name: property, decorators } of properties)
    for (const { name } of decorators)
      MANAGED.get(name)?.forEach((key, index) =>
        set.set(key, source.with(constant(index > 0 || property, source.value))),
      );
  const scope = decoratorNamed(all, "DefaultScope");
  if (scope) set.set("defaultScope", scope.call.argument(0).returned);
  const tables = all.filter(({ name }) => name === "Table" || name === "Table.Abstract");
  return (key: string): Given =>
    tables.map(({ call }) => call.argument(0).get(key)).findLast(({ value }) => value) ??
    set.get(key) ??
    source.with(undefined);
}

function relationsOf(source: Definition["source"], { name: alias, decorators }: DecoratedProperty): Relation[] {
  return decorators.flatMap(({ name, call }) => {
    const kind = KINDS.find((each) => each.toLowerCase() === name.toLowerCase());
    if (!kind) return [];
    const second = call.argument(1);
    const positions = kind === "belongsToMany" ? ["", "through", "foreignKey", "otherKey"] : ["", "foreignKey"];
    const option = (key: string): Given => {
      const fallback = source.with(key === "as" ? constant(alias, source.value) : undefined);
      if (second.isObject) return second.get(key).or(fallback);
      return positions.includes(key) ? call.argument(positions.indexOf(key)).or(fallback) : fallback;
    };
    return { kind, source, target: call.argument(0).returned, option };
  });
}

export interface DecoratedModel {
  readonly definition: Definition;
  readonly relations: readonly Relation[];
}

/** Undefined for a class that is no model, or only a base for others. */
export function modelOfClass(value: ClassValue, evaluator: Evaluator, isExtended: boolean): DecoratedModel | undefined {
  const source = new Given(value, evaluator) as Definition["source"];
  const reader = new Decorators(PACKAGES, evaluator, source.doubt);
  const own = reader.on(value);
  const table = decoratorNamed(own, "Table");
  const { decorators, properties } = reader.read(value);
  // Version 7 needs no `@Table`.
  const hasAttributes = properties.some((property) => decoratorNamed(property.decorators, "Attribute"));
  const isBase = isExtended || value.node.abstract || decoratorNamed(own, "Table.Abstract");
  if (!table && (!hasAttributes || isBase)) return undefined;

  const name = classNameOf(value);
  const modelName = table?.call.argument(0).get("modelName");
  const foreignKeys = properties.flatMap((property) => {
    const target = decoratorNamed(property.decorators, "ForeignKey")?.call.argument(0).returned;
    return target ? [[property.name, target] as const] : [];
  });
  const definition: Definition = {
    name,
    modelName: modelName?.value ? modelName.text : name,
    source,
    connection: undefined,
    attributes: attributesOf(properties),
    mayHaveMore: source.doubt.isRaised,
    option: optionsOf(source, decorators, properties),
    indexes: indexesOf(properties),
    foreignKeys: new Map(foreignKeys),
  };
  return { definition, relations: properties.flatMap((property) => relationsOf(source, property)) };
}
