import { FORGET, type Index, type TableChange } from "../../../syntax/ddl/changes.ts";
import { propertiesOf } from "../../../typescript/values/shapes.ts";
import type { Value } from "../../../typescript/values/value.ts";
import { keyPartsOf, predicateOf } from "../../definitions/fragments.ts";
import { addForeignKey, addIndex, tableNamed } from "../../definitions/table-changes.ts";
import type { Column } from "./columns.ts";
import { sqlOf } from "./expressions.ts";
import { policyChanges } from "./policies.ts";
import type { Table, Tables } from "./tables.ts";
import { itemsOf, resultOf, settle, termOf, type Step } from "./terms.ts";

/** Undefined for a constraint that cannot be read. */
type ConstraintReader = (
  first: Step,
  later: readonly Step[],
  tables: Tables,
) => TableChange | TableChange[] | undefined;

function namesOf(columns: readonly Value[], tables: Tables): string[] | undefined {
  const names = columns.flatMap((each) => tables.columnOf(each)?.column.name ?? []);
  return names.length > 0 && names.length === columns.length ? names : undefined;
}

function foreignKeyTo(targets: readonly Value[], columns: string[], tables: Tables, name?: string): TableChange {
  const [first] = targets;
  const [owner, key] = termOf(first, tables.evaluator)?.steps ?? [];
  // `drizzle-orm/supabase` defines this one.
  if (owner?.name === "authUsers" && key) return addForeignKey(columns, tableNamed("auth.users"), [key.name], name);
  const table = first && tables.columnOf(first)?.table.named?.table;
  const references = namesOf(targets, tables);
  return table && references ? addForeignKey(columns, table, references, name) : FORGET;
}

const primaryKey: ConstraintReader = ({ args }, _, tables) => {
  const { evaluator } = tables;
  const { known } = propertiesOf(args[0], evaluator);
  const columns = namesOf(known.has("columns") ? itemsOf(known.get("columns"), evaluator) : args, tables);
  return columns && addIndex("primary", columns, evaluator.textOf(known.get("name")));
};

const foreignKey: ConstraintReader = ({ args: [config] }, _, tables) => {
  const { evaluator } = tables;
  const { known } = propertiesOf(config && resultOf(config, [], evaluator), evaluator);
  const columns = namesOf(itemsOf(known.get("columns"), evaluator), tables);
  const targets = itemsOf(known.get("foreignColumns"), evaluator);
  return columns && foreignKeyTo(targets, columns, tables, evaluator.textOf(known.get("name")));
};

function indexReader(kind: Index["kind"]): ConstraintReader {
  return ({ args: [name] }, later, tables) => {
    // In MySQL, `using` follows `on` and takes only a method.
    const on = later.find((step) => /^(on|onOnly|using)$/.test(step.name));
    const parts = on?.args.slice(on.name === "using" ? 1 : 0) ?? [];
    const key = keyPartsOf(parts.map((part) => sqlOf(part, tables)));
    const where = later.findLast((step) => step.name === "where")?.args[0];
    const predicate = where && predicateOf(sqlOf(where, tables));
    return (
      key && addIndex(kind, key.columns, tables.evaluator.textOf(name), { ...key, ...(predicate && { predicate }) })
    );
  };
}

const READERS = new Map<string, ConstraintReader>([
  ["primaryKey", primaryKey],
  ["foreignKey", foreignKey],
  ["unique", indexReader("unique")],
  ["uniqueIndex", indexReader("unique")],
  ["index", indexReader("index")],
  ["check", () => []],
  ["pgPolicy", (policy, _, tables) => policyChanges(policy, tables)],
]);

function readConstraint(value: Value, tables: Tables): TableChange | TableChange[] {
  // Drizzle passes over what none of its builders made, even an object that holds builders.
  if (/^(constant|object)$/.test(settle(value, tables.evaluator).kind)) return [];
  const [first, ...later] = termOf(value, tables.evaluator)?.steps ?? [];
  const read = READERS.get(first?.name ?? "");
  // What is not known at all may be a policy too.
  if (!first || !read) return [FORGET, { action: "forget-security" }];
  return read(first, later, tables) ?? FORGET;
}

function keysOf({ name, isPrimary, isUnique, references = [] }: Column, tables: Tables): TableChange[] {
  return [
    ...(isPrimary ? [addIndex("primary", [name])] : []),
    ...(isUnique ? [addIndex("unique", [name])] : []),
    ...references.map((target) => foreignKeyTo([resultOf(target, [], tables.evaluator)], [name], tables)),
  ];
}

/** The keys, indexes and policies of a table: those on its columns, and those that its third argument gives. */
export function constraintsOf(table: Table, tables: Tables): TableChange[] {
  const { evaluator } = tables;
  const extra = table.args[2];
  const listed = itemsOf(extra && resultOf(extra, [table.call], evaluator), evaluator);
  const flat = listed.flatMap((each) => (settle(each, evaluator).kind === "array" ? itemsOf(each, evaluator) : each));
  return [
    ...tables.columnsOf(table).known.flatMap((column) => keysOf(column, tables)),
    ...flat.flatMap((each) => readConstraint(each, tables)),
  ];
}
