import { columnOf } from "../../catalog/table.ts";
import type { Expr } from "../../syntax/ast.ts";
import { isPostgres } from "../../syntax/dialect.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { defaultedKey, insertedValues, insertListsOf, isInserted } from "../coverage/inserts.ts";
import type { Shortfall } from "../coverage/shortfall.ts";
import { hasPredicateHole, readsColumn } from "../scopes/reads.ts";
import type { Scopes } from "../scopes/scope.ts";
import type { TenantTable } from "./tenant-table.ts";

/** A value that a statement stores in a column. */
interface Stored {
  readonly column: string;
  readonly value: Expr;
}

/** The keys that a new row must be given. A new tenant needs none, unless it must have a parent. */
function keysToInsert({ item, ownership }: TenantTable): string[] {
  const { table } = item.source;
  const { keys = [], tenantId } = ownership ?? {};
  if (tenantId === undefined) return [...keys];
  return keys.filter((key) => key !== tenantId && !!table && columnOf(table, key)?.isNotNull);
}

/** Why the rows that a statement adds have no tenant. */
export function missingInsertedKey(table: TenantTable, scopes: Scopes): Shortfall | undefined {
  const { item } = table;
  const keys = keysToInsert(table);
  for (const named of keys.length > 0 ? insertListsOf(item) : []) {
    const given = keys.filter((key) => isInserted(item, named, key));
    if (given.length === 0) return { cause: "not-inserted", columns: keys.slice(0, 1) };
    const defaulted = given.map((key) => defaultedKey(item, [key], scopes));
    if (!defaulted.includes(undefined)) return defaulted[0];
  }
  return undefined;
}

/** What an INSERT or UPDATE stores in the columns that refer to an owned parent. A key that names the tenant too is safe. */
export function parentsWritten(table: TenantTable, scopes: Scopes): Stored[] {
  const { item, keys, parents } = table;
  const { node, targets } = item.block;
  if (!targets.includes(item)) return [];
  const isHeldToTenant = (column: string): boolean =>
    parents.some(({ columns }) => columns.includes(column) && columns.some((each) => keys.includes(each)));
  const isParent = (column: string): boolean =>
    !keys.includes(column) && parents.some(({ columns }) => columns.includes(column)) && !isHeldToTenant(column);
  const assigned = node.kind === "update" ? node.assignments : [];
  const inserted = [...new Set(parents.flatMap(({ columns }) => columns))].flatMap((column) =>
    insertedValues(item, column, scopes).map((value) => ({ column, value })),
  );
  return [...assigned.map(({ column, value }) => ({ column: column.name.key, value })), ...inserted].filter(
    ({ column }) => isParent(column),
  );
}

/** The unique key by which an upsert may find another tenant's row, and change it. */
export function openConflict(
  table: TenantTable,
  scopes: Scopes,
  dialect: Dialect | undefined,
): readonly string[] | undefined {
  const { item, keys, uniqueKeys } = table;
  const { node } = item.block;
  if (node.kind !== "insert" || !node.upsert?.assignments.length) return undefined;
  const { conflict, where } = node.upsert;
  const isGuarded = !!where && (hasPredicateHole(where) || keys.some((key) => readsColumn(where, item, key, scopes)));
  if (isGuarded || [...conflict, ...node.columns].some(({ dynamic }) => dynamic)) return undefined;
  const isGiven = (column: string): boolean =>
    node.columns.length === 0 || node.columns.some(({ key }) => key === column);
  const candidates =
    conflict.length > 0 ? [conflict.map(({ key }) => key)] : uniqueKeys.filter((key) => key.every(isGiven));
  const open = candidates.filter((key) => !key.some((column) => keys.includes(column)));
  // With no columns named, MySQL and SQLite take any key. PostgreSQL takes one constraint, which may be the safe one.
  const mayBeSafe = open.length < candidates.length && isPostgres(dialect);
  return mayBeSafe || (!item.source.table && conflict.length === 0) ? undefined : open[0];
}
