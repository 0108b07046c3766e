import { isNull, type Value } from "../../../typescript/values/value.ts";
import type { Given } from "../../definitions/given.ts";
import type { ColumnFacts } from "../../definitions/table-changes.ts";

/** Sequelize's types that SQL calls otherwise. */
const TYPES = new Map([
  ["STRING", "varchar"],
  ["DATE", "timestamp"],
  ["DATEONLY", "date"],
]);

export interface Attribute extends Omit<ColumnFacts, "name"> {
  /** Its column, where that is not made from its name. */
  readonly field?: Given | undefined;
  readonly isPrimary?: boolean | undefined;
  /** True where it is unique alone, and the name of each key that it shares with others. */
  readonly unique?: readonly (string | true)[] | undefined;
  readonly references?: Given | undefined;
  /** It is the `id` that a model gets when it has no primary key. */
  readonly isImplicit?: boolean;
}

/** `STRING`, whether it is imported by itself or written `DataTypes.STRING`. */
export function lastNameOf(value: Value | undefined): string | undefined {
  if (value?.kind === "import") return value.name;
  return value?.kind === "member" && typeof value.key === "string" ? value.key : undefined;
}

function typeNameOf(given: Given): string | undefined {
  const { value } = given;
  if (value?.kind === "call") return typeNameOf(given.with(value.callee));
  if (value?.kind === "choice") return typeNameOf(given.with(value.yes));
  const name = lastNameOf(value);
  if (name === undefined || !/^[A-Z][A-Z\d ]+$/.test(name)) return undefined;
  const isModifier = /^(UNSIGNED|ZEROFILL|BINARY)$/.test(name) && value?.kind === "member";
  return isModifier ? typeNameOf(given.with(value.object)) : name;
}

function typeOf(given: Given): string | undefined {
  const name = typeNameOf(given);
  return name === undefined ? given.knownText : (TYPES.get(name) ?? name.toLowerCase());
}

export function uniqueOf(given: Given): (string | true)[] {
  return given.items.flatMap((item) => (item.flag ? (item.knownText ?? item.get("name").text ?? true) : []));
}

export function defaultOf(given: Given): Attribute {
  return given.value && !isNull(given.value) ? { hasDefault: true, defaultCode: given.code } : {};
}

/** From a type, or from an object of options. It has only what is written, so that it can be laid over another. */
export function attributeOf(given: Given): Attribute {
  if (!given.isObject) {
    const type = typeOf(given);
    if (given.value && type === undefined) given.unread();
    return type === undefined ? {} : { type };
  }
  const ifGiven = (key: string, read: (option: Given) => Attribute): Attribute => {
    const option = given.get(key);
    return option.value ? read(option) : {};
  };
  return {
    ...ifGiven("type", (type) => ({ type: typeOf(type) })),
    ...ifGiven("field", (field) => ({ field })),
    ...ifGiven("columnName", (field) => ({ field })),
    ...ifGiven("primaryKey", ({ flag }) => ({ isPrimary: flag })),
    ...ifGiven("allowNull", ({ flag }) => ({ isNotNull: flag === false })),
    ...ifGiven("autoIncrement", ({ flag }) => ({ hasDefault: flag })),
    ...ifGiven("defaultValue", defaultOf),
    ...ifGiven("unique", (unique) => ({ unique: uniqueOf(unique) })),
    ...ifGiven("references", (references) => ({ references })),
  };
}

/** Undefined for an attribute that has no column, or one whose name is not known. */
export function columnNameOf({ type, field }: Attribute, fallback: string): string | undefined {
  if (type === "virtual") return undefined;
  return field?.value ? field.text : fallback;
}
