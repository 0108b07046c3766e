import { FORGET, type TableChange } from "../../syntax/ddl/changes.ts";
import { keyPartsOf, predicateOf, quoted } from "../definitions/fragments.ts";
import type { Given } from "../definitions/given.ts";
import { ifNamed, nameOfTable, renamedColumn, stepReaderOf, type Step } from "../definitions/method-steps.ts";
import { addIndex } from "../definitions/table-changes.ts";
import { addColumns, addConstraints, tableOf } from "./elements.ts";

type Method = (step: Step) => TableChange[];

function columnsOf({ argument, module }: Step): TableChange[] {
  return addColumns(argument(1), argument(1).with(module.exported("shorthands")));
}

/** The columns that it takes from another table. */
function copyOf(other: Given, isChild: boolean): TableChange[] {
  const from = other.value && tableOf(other.get("table").or(other));
  const keys = /ALL|INDEXES/.test(other.get("options").get("including").code);
  return from ? [{ action: "copy", from: nameOfTable(from), keys, isChild }] : [];
}

const createTable: Method = (step) => {
  const options = step.argument(2);
  if (options.get("temporary").flag) return [];
  return [
    { action: "create", ifAbsent: !!options.get("ifNotExists").flag },
    ...copyOf(options.get("inherits"), true),
    ...copyOf(options.get("like"), false),
    ...columnsOf(step),
    ...addConstraints(step.table.name, options.get("constraints")),
  ];
};

const rename: Method = ({ table, argument }) => {
  const to = tableOf(argument(1));
  return to ? [{ action: "rename", to: nameOfTable({ ...table, name: to.name }) }] : [];
};

const dropColumns: Method = ({ argument }) => {
  const names = argument(1).isObject ? [...argument(1).properties.keys()] : (argument(1).texts ?? []);
  return names.map((name) => ({ action: "drop-column", name: name.toLowerCase() }));
};

const alterColumn: Method = ({ argument }) => {
  const options = argument(2);
  const type = /^\w+/.exec(options.get("type").knownText ?? "")?.[0].toLowerCase();
  const isNotNull = options.get("notNull").flag ?? (options.get("allowNull").flag ? false : undefined);
  const given = options.get("default");
  const to = {
    ...(type && { type }),
    ...(isNotNull !== undefined && { isNotNull }),
    ...(given.value && { hasDefault: given.code !== "null" }),
  };
  return ifNamed(argument(1).text, (name) => ({ action: "alter-column", name, to }));
};

const renameConstraint: Method = ({ argument }) => {
  const to = argument(2).text?.toLowerCase();
  return to ? ifNamed(argument(1).text, (name) => ({ action: "rename-constraint", name, to })) : [];
};

/** Each is a column's name, or an expression. */
function partsOfIndex({ argument }: Step): string[] | undefined {
  return argument(1).each((part) => (part.isObject ? part.get("name") : part).text);
}

function nameOfIndex(step: Step): string | undefined {
  const options = step.argument(2);
  if (options.get("name").value) return options.get("name").text;
  const parts = partsOfIndex(step);
  return parts && [step.table.name, ...parts, options.get("unique").flag ? "unique_index" : "index"].join("_");
}

const createIndex: Method = (step) => {
  const options = step.argument(2);
  const key = keyPartsOf(partsOfIndex(step)?.map((part) => (/^\w+$/.test(part) ? quoted(part) : part)) ?? []);
  if (!key) return options.unread() ?? [];
  const where = options.get("where");
  const more = { ...key, ...(where.value && { predicate: predicateOf(where.text ?? "false") }) };
  return [addIndex(options.get("unique").flag ? "unique" : "index", key.columns, nameOfIndex(step), more)];
};

/** Each method, under all its names. */
const METHODS: readonly (readonly [string, Method])[] = [
  ["createTable", createTable],
  ["createView createMaterializedView", () => [{ action: "create", ifAbsent: false, isView: true }, FORGET]],
  ["dropTable dropView dropMaterializedView", () => [{ action: "drop" }]],
  ["renameTable renameView renameMaterializedView", rename],
  ["addColumn addColumns", columnsOf],
  ["dropColumn dropColumns", dropColumns],
  ["renameColumn", ({ argument }) => renamedColumn(argument(1).text, argument(2).text)],
  ["alterColumn", alterColumn],
  [
    "addConstraint createConstraint",
    ({ table, argument }) => addConstraints(table.name, argument(2), argument(1).knownText),
  ],
  ["dropConstraint", ({ argument }) => ifNamed(argument(1).text, (name) => ({ action: "drop-constraint", name }))],
  ["renameConstraint", renameConstraint],
  ["createIndex addIndex", createIndex],
  ["dropIndex", (step) => ifNamed(nameOfIndex(step), (name) => ({ action: "drop-constraint", name, only: "index" }))],
  ["alterTable createPolicy alterPolicy dropPolicy", () => [{ action: "forget-security" }]],
];

export const readStep = stepReaderOf({
  sign: /\bpgm\b|node-pg-migrate/,
  tableOf: (argument) => tableOf(argument(0)),
  methods: Object.fromEntries(METHODS.flatMap(([names, method]) => names.split(" ").map((name) => [name, method]))),
});
