import { columnOf } from "../../catalog/table.ts";
import type { Expr, Name } from "../../syntax/ast.ts";
import { originsAt } from "../scopes/columns.ts";
import type { Scopes, TableItem } from "../scopes/scope.ts";
import type { Shortfall } from "./shortfall.ts";

/** The column list of each way in which the statement adds rows to the item. */
export function insertListsOf(item: TableItem): (readonly Name[])[] {
  const { node } = item.block;
  if (node.kind === "insert") return [node.columns];
  const isMergedInto = node.kind === "merge" && node.target === item.node;
  return isMergedInto ? node.actions.flatMap(({ insert }) => (insert ? [insert.columns] : [])) : [];
}

function isFilledIn({ source: { table, sharding } }: TableItem, column: string): boolean {
  return sharding?.generated === column || (!!table && !!columnOf(table, column)?.hasDefault);
}

/** Whether an INSERT's column list may name the column, or the database fills it in. */
export function isInserted(item: TableItem, named: readonly Name[], column: string): boolean {
  const { node } = item.block;
  const givesAll = named.length === 0 && (node.kind !== "insert" || !!node.source);
  return givesAll || named.some(({ key, dynamic }) => dynamic || key === column) || isFilledIn(item, column);
}

/** What an INSERT gives for a column: in each of its rows, or in its SELECT. */
export function insertedValues(item: TableItem, column: string, scopes: Scopes): Expr[] {
  const { node } = item.block;
  const { table } = item.source;
  if (node.kind !== "insert" || !node.source || node.columns.some(({ dynamic }) => dynamic)) return [];
  const inOrder = table?.isComplete ? table.columns.map(({ name }) => name) : [];
  const position = (node.columns.length > 0 ? node.columns.map(({ key }) => key) : inOrder).indexOf(column);
  if (node.source.kind === "values") return node.source.rows.flatMap((row) => row[position] ?? []);
  const branch = position >= 0 ? scopes.relations.get(node.source)?.branches[0] : undefined;
  const origins = branch ? originsAt(branch, position, undefined) : [];
  return origins.flatMap((origin) => ("expr" in origin ? [origin.expr] : []));
}

/** `DEFAULT` in the place of a key that is not known to have one. */
export function defaultedKey(item: TableItem, columns: readonly string[], scopes: Scopes): Shortfall | undefined {
  for (const column of columns.filter((each) => !isFilledIn(item, each))) {
    const at = insertedValues(item, column, scopes).find(
      (value) => value.kind === "opaque" && value.operator === "default",
    );
    if (at) return { cause: "default", columns: [column], at };
  }
  return undefined;
}
