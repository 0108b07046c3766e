import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { Value } from "../../../typescript/values/value.ts";
import { Given } from "../../definitions/given.ts";
import { isFrom } from "../../library.ts";
import {
  embeddingOf,
  indexOf,
  MAX_EMBEDDING,
  noMembers,
  propertyIn,
  propertyPathsOf,
  TOP,
  type Embedding,
  type Entity,
  type EntityColumn,
  type Members,
  type Property,
  type Relation,
} from "./entity.ts";

const KINDS: readonly Relation["kind"][] = ["one-to-one", "many-to-one", "one-to-many", "many-to-many"];

function columnOf(property: Property, options: Given): EntityColumn {
  const is = (key: string): boolean => !!options.get(key).flag;
  const isUuid = options.get("generated").knownText === "uuid";
  return {
    ...property,
    options,
    type: isUuid ? "uuid" : (options.get("type").knownText ?? ""),
    isPrimary: is("primary"),
    isGenerated: is("createDate") || is("updateDate"),
    isNullable: is("nullable") || is("deleteDate"),
  };
}

function relationOf(property: Property, options: Given): Relation[] {
  const kind = KINDS.find((each) => each === options.get("type").text);
  const ifSet = (join: Given): Given | undefined => (join.isList || join.flag ? join : undefined);
  if (!kind) return options.unread() ?? [];
  return [
    {
      ...property,
      kind,
      options,
      target: options.get("target").returned,
      inverse: options.get("inverseSide").knownText,
      joinColumns: ifSet(options.get("joinColumn")),
      joinTable: ifSet(options.get("joinTable")),
    },
  ];
}

function addMembers(members: Members, options: Given, around: Embedding): void {
  if (!options.isObject || around.path.split(".").length > MAX_EMBEDDING) return options.unread();
  for (const [name, column] of options.get("columns").properties)
    if (!column.get("virtualProperty").flag) members.columns.push(columnOf(propertyIn(around, name), column));
  for (const [name, relation] of options.get("relations").properties)
    members.relations.push(...relationOf(propertyIn(around, name), relation));
  for (const list of ["indices", "uniques"])
    for (const index of options.get(list).items) {
      const paths = propertyPathsOf(index.get("columns"), around);
      members.indexes.push(indexOf(index.get("name"), paths, index, list === "uniques"));
    }
  for (const key of options.get("foreignKeys").items)
    members.keys.push({
      paths: propertyPathsOf(key.get("columnNames"), around),
      target: key.get("target").returned,
      references: key.get("referencedColumnNames").texts,
    });
  for (const [name, embedded] of options.get("embeddeds").properties) {
    const embedding = embeddingOf(propertyIn(around, name), embedded.get("prefix"));
    addMembers(members, embedded.get("schema").argument(0), embedding);
  }
}

/** Undefined unless the value is `new EntitySchema(…)`. */
export function entityOfSchema(value: Value, evaluator: Evaluator): Entity | undefined {
  const origin = value.kind === "call" ? evaluator.originOf(value.callee) : undefined;
  if (origin?.path.at(-1) !== "EntitySchema" || !isFrom(origin.from, ["typeorm"])) return undefined;
  const source = new Given(value, evaluator) as Entity["source"];
  const options = source.argument(0);
  const members = noMembers();
  addMembers(members, options, TOP);
  const inheritance = options.get("inheritance");
  const type = options.get("type").text;
  return {
    ...members,
    name: options.get("name").text ?? "",
    source,
    tableName: options.get("tableName"),
    schema: options.get("schema").knownText,
    isView: type === "view",
    isChild: type === "entity-child",
    inheritance: inheritance.value && inheritance,
    tree: options.get("trees").items[0]?.get("type").text,
  };
}
