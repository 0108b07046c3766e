import { createHash } from "node:crypto";
import { FORGET, type ColumnDefinition, type Index, type TableChange } from "../../../syntax/ddl/changes.ts";
import { readIndexPredicate } from "../../../syntax/ddl/indexes.ts";
import { awaitedIn, methodOf } from "../../../typescript/values/value.ts";
import type { Given } from "../../definitions/given.ts";
import { ifNamed, renamedColumn, stepReaderOf, type NamedTable, type Step } from "../../definitions/method-steps.ts";
import { addForeignKey, addIndex, columnOf, tableNamed } from "../../definitions/table-changes.ts";

type Kind = "primary" | "unique" | "index" | "foreign";
type Reader = (item: Given, step: Step) => TableChange[];

const PREFIXES = { primary: "PK_", unique: "UQ_", index: "IDX_", foreign: "FK_" };
const NAME_LENGTH = 30;

/** The options of `new Table(…)`, `new TableColumn(…)` and their kin, which may also be written bare. */
function optionsOf(given: Given): Given {
  return given.value?.kind === "call" && given.value.isNew ? given.argument(0) : given;
}

function nameOf(given: Given): string | undefined {
  return given.knownText ?? optionsOf(given).get("name").text;
}

function tableOf(given: Given): NamedTable | undefined {
  const { value } = given;
  const awaited = value && awaitedIn(value);
  if (awaited) return tableOf(given.with(awaited));
  if (value?.kind === "call" && methodOf(value) === "getTable") return tableOf(given.argument(0));
  const name = nameOf(given);
  return name === undefined ? undefined : { name, schema: optionsOf(given).get("schema").knownText };
}

/** Later migrations drop a key by the name that TypeORM gave it. */
function defaultName(kind: Kind, { name }: NamedTable, columns: readonly string[], where?: string): string {
  const parts = [name.split(".").at(-1), ...columns.toSorted(), ...(where ? [where] : [])];
  return (PREFIXES[kind] + createHash("sha1").update(parts.join("_")).digest("hex")).slice(0, NAME_LENGTH);
}

function keyNameOf(kind: Kind, given: Given, { table }: Step): string | undefined {
  const options = optionsOf(given);
  const columns = options.get("columnNames").texts;
  return nameOf(given) ?? (columns?.length ? defaultName(kind, table, columns, options.get("where").text) : undefined);
}

function keyOn(
  kind: Index["kind"],
  columns: readonly string[] | undefined,
  { table }: Step,
  name?: string,
): TableChange[] {
  return columns?.length ? [addIndex(kind, columns, name ?? defaultName(kind, table, columns))] : [];
}

function definitionOf(given: Given): ColumnDefinition | undefined {
  const [name, options] = [nameOf(given), optionsOf(given)];
  if (name === undefined) return given.unread();
  const fallback = options.get("default");
  const isUuid = options.get("generationStrategy").knownText === "uuid";
  return columnOf({
    name,
    type: options.get("type").knownText,
    hasDefault: !!fallback.value || !!options.get("isGenerated").flag || !!options.get("asExpression").value,
    isNotNull: !options.get("isNullable").flag,
    defaultCode: isUuid ? "uuid" : fallback.code,
  });
}

function flagged(columns: readonly Given[], flag: string): string[] {
  return columns.flatMap((column) => (optionsOf(column).get(flag).flag ? (nameOf(column) ?? []) : []));
}

function addColumns(list: Given, step: Step): TableChange[] {
  const columns = list.items.flatMap((item) => definitionOf(item) ?? []);
  return [
    ...columns.map((column) => ({ action: "add-column", column }) as const),
    ...flagged(list.items, "isUnique").flatMap((name) => keyOn("unique", [name], step)),
  ];
}

function primaryKeyOf(list: Given, step: Step): TableChange[] {
  const [name] = list.items.flatMap((item) => optionsOf(item).get("primaryKeyConstraintName").text ?? []);
  return keyOn("primary", flagged(list.items, "isPrimary"), step, name);
}

function changeColumn(old: Given, changed: Given, step: Step): TableChange[] {
  const to = definitionOf(changed);
  const unique = keyOn("unique", flagged([changed], "isUnique"), step);
  return to ? [...ifNamed(nameOf(old), (name) => ({ action: "alter-column", name, to })), ...unique] : [];
}

const createIndex =
  (kind: "index" | "unique"): Reader =>
  (item, step) => {
    const options = optionsOf(item);
    const columns = options.get("columnNames").texts;
    const where = options.get("where");
    const partial = where.value && { predicate: readIndexPredicate(where.knownText ?? "?", step.dialect) };
    const made = options.get("isUnique").flag ? "unique" : kind;
    return columns?.length ? [addIndex(made, columns, keyNameOf(kind, item, step), partial)] : [];
  };

const createForeignKey: Reader = (item, step) => {
  const options = optionsOf(item);
  const [columns, references] = [options.get("columnNames").texts, options.get("referencedColumnNames").texts];
  const target = options.get("referencedTableName").text;
  if (!columns || !references || target === undefined) return [];
  const table = tableNamed(target, options.get("referencedSchema").knownText);
  return [addForeignKey(columns, table, references, keyNameOf("foreign", item, step))];
};

const dropKey =
  (kind: Kind): Reader =>
  (item, step) =>
    ifNamed(keyNameOf(kind, item, step), (name) => ({ action: "drop-constraint", name }));

const dropColumn: Reader = (item) => ifNamed(nameOf(item), (name) => ({ action: "drop-column", name }));

/** A method that takes one thing after the table, or a list of them. */
const each =
  (read: Reader) =>
  (step: Step): TableChange[] =>
    step.argument(1).items.flatMap((item) => read(item, step));

function createTable(step: Step): TableChange[] {
  const options = optionsOf(step.argument(0));
  const all = (key: string, read: Reader): TableChange[] => options.get(key).items.flatMap((item) => read(item, step));
  return [
    { action: "create", ifAbsent: !!step.argument(1).flag },
    ...addColumns(options.get("columns"), step),
    ...primaryKeyOf(options.get("columns"), step),
    ...all("uniques", createIndex("unique")),
    ...(step.argument(3).flag === false ? [] : all("indices", createIndex("index"))),
    ...(step.argument(2).flag === false ? [] : all("foreignKeys", createForeignKey)),
  ];
}

/** A new primary column joins the key that is there, which a step cannot see. */
function addColumn(step: Step): TableChange[] {
  const list = step.argument(1);
  if (flagged(list.items, "isPrimary").length === 0) return addColumns(list, step);
  return [...addColumns(list, step), DROP_PRIMARY_KEY, FORGET];
}

const DROP_PRIMARY_KEY: TableChange = { action: "drop-constraint", name: "primary" };

export const readStep = stepReaderOf({
  sign: /queryRunner|^typeorm\b/i,
  tableOf: (argument) => tableOf(argument(0)),
  methods: {
    createTable,
    dropTable: () => [{ action: "drop" }],
    renameTable: ({ argument }) => ifNamed(nameOf(argument(1)), (to) => ({ action: "rename", to: tableNamed(to) })),
    createView: () => [{ action: "create", ifAbsent: false, isView: true }, FORGET],
    dropView: () => [{ action: "drop" }],
    addColumn,
    addColumns: addColumn,
    renameColumn: ({ argument }) => renamedColumn(nameOf(argument(1)), nameOf(argument(2))),
    changeColumn: (step) => changeColumn(step.argument(1), step.argument(2), step),
    changeColumns: each((item, step) => changeColumn(item.get("oldColumn"), item.get("newColumn"), step)),
    dropColumn: each(dropColumn),
    dropColumns: each(dropColumn),
    createPrimaryKey: (step) => keyOn("primary", step.argument(1).texts, step, step.argument(2).text),
    updatePrimaryKeys: (step) => [DROP_PRIMARY_KEY, ...keyOn("primary", step.argument(1).each(nameOf), step)],
    dropPrimaryKey: () => [DROP_PRIMARY_KEY],
    createUniqueConstraint: each(createIndex("unique")),
    createUniqueConstraints: each(createIndex("unique")),
    dropUniqueConstraint: each(dropKey("unique")),
    dropUniqueConstraints: each(dropKey("unique")),
    createIndex: each(createIndex("index")),
    createIndices: each(createIndex("index")),
    dropIndex: each(dropKey("index")),
    dropIndices: each(dropKey("index")),
    createForeignKey: each(createForeignKey),
    createForeignKeys: each(createForeignKey),
    dropForeignKey: each(dropKey("foreign")),
    dropForeignKeys: each(dropKey("foreign")),
  },
});
