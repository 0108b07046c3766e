import type { Sharding, ShardKey } from "../../catalog/sharding.ts";
import { columnOf } from "../../catalog/table.ts";
import type { Expr, Name } from "../../syntax/ast.ts";
import { conjunctsOf, operandsOf } from "../../syntax/walk.ts";
import { filteredBy } from "../predicates/bindings.ts";
import { findEscape, type Escape } from "../predicates/links.ts";
import { originsAt } from "../scopes/columns.ts";
import { columnIn, readsColumn } from "../scopes/reads.ts";
import { isTable, type Scopes, type TableItem } from "../scopes/scope.ts";
import { Coverage, type Route } from "./coverage.ts";

/** Why a key is not covered. `at` is the condition that names the key without covering it. */
export interface Shortfall {
  readonly cause:
    | "absent"
    | "not-inserted"
    | "default"
    | "or"
    | "outer-join"
    | "range"
    | "negation"
    | "function"
    | "uncovered-value"
    | "blocked";
  readonly columns: readonly string[];
  readonly at?: Expr;
  readonly escape?: Escape | undefined;
}

export type ShardedTable = { readonly item: TableItem; readonly sharding: Sharding } & (
  | { readonly route: Route; readonly shortfall?: undefined }
  | { readonly route?: undefined; readonly shortfall: Shortfall }
);

function causeIn(expr: Expr, isKey: (operand: Expr) => boolean): Shortfall["cause"] {
  if (expr.kind === "or") return "or";
  if (expr.kind === "not") return "negation";
  if (!isKey(expr) && !operandsOf(expr).some(isKey)) return "function";
  if (expr.kind === "in" || (expr.kind === "comparison" && expr.operator === "=")) return "uncovered-value";
  if (expr.kind === "comparison") return expr.operator === "<>" ? "negation" : "range";
  return expr.kind === "opaque" && (expr.operator === "between" || expr.operator === "like") ? "range" : "absent";
}

function shortfallOf(item: TableItem, keys: readonly ShardKey[], coverage: Coverage, scopes: Scopes): Shortfall {
  const unbound = keys.map(({ columns, routesOn }) =>
    columns.slice(0, routesOn).filter((column) => !coverage.bindingOf(item, column)),
  );
  for (const column of unbound.flat()) {
    const isKey = (expr: Expr): boolean =>
      expr.kind === "row"
        ? expr.items.some(isKey)
        : columnIn(expr, scopes)?.name === column && readsColumn(expr, item, column, scopes);
    const names = (expr: Expr): boolean =>
      expr.kind !== "exists" && expr.kind !== "subquery" && (isKey(expr) || operandsOf(expr).some(names));
    // A WHERE says more of what its author meant than a join does.
    for (const condition of [...item.block.conditions].reverse()) {
      const at = conjunctsOf(condition.expr).find(names);
      if (!at) continue;
      const cause = filteredBy(condition, item.block, scopes).includes(item) ? causeIn(at, isKey) : "outer-join";
      const isPlainJoin =
        cause === "outer-join" &&
        at.kind === "comparison" &&
        [at.left, at.right].every((side) => columnIn(side, scopes));
      if (isPlainJoin && conjunctsOf(condition.expr).filter(names).length === 1) continue;
      return {
        cause,
        columns: [column],
        at: cause === "outer-join" ? (conjunctsOf(condition.expr).findLast(names) ?? at) : at,
        escape: at.kind === "or" ? findEscape(at, names) : undefined,
      };
    }
  }
  const [columns = []] = unbound;
  const isFilteredOutside = scopes.root.blocks.some(({ items }) =>
    items.some(
      (reader) =>
        reader.source.kind === "query" &&
        reader.source.relation.branches.includes(item.block) &&
        columns.some((column) => coverage.bindingOf(reader, column)),
    ),
  );
  const { node } = item.block;
  return {
    cause:
      isFilteredOutside &&
      node.kind === "select" &&
      scopes.root.blocks.filter(({ items }) =>
        items.some(({ source }) => source.kind === "query" && source.relation.branches.includes(item.block)),
      ).length === 1
        ? "blocked"
        : "absent",
    columns,
  };
}

function isFilledIn({ source: { table, sharding } }: TableItem, column: string): boolean {
  return sharding?.generated === column || (!!table && !!columnOf(table, column)?.hasDefault);
}

/** `DEFAULT` in the place of a key that is not known to have one. */
function defaultedKey(item: TableItem, key: ShardKey): Shortfall | undefined {
  const { node } = item.block;
  const { table } = item.source;
  if (node.kind !== "insert" || node.source?.kind !== "values" || node.columns.some(({ dynamic }) => dynamic))
    return undefined;
  const { rows } = node.source;
  const inOrder = table?.isComplete ? table.columns.map(({ name }) => name) : [];
  const names = node.columns.length > 0 ? node.columns.map((name) => name.key) : inOrder;
  for (const column of key.columns.filter((each) => !isFilledIn(item, each))) {
    const values = rows.map((row) => row[names.indexOf(column)]);
    const at = values.find((value) => value?.kind === "opaque" && value.operator === "default");
    if (at) return { cause: "default", columns: [column], at };
  }
  return undefined;
}

/** The primary key that an INSERT's column list names, or that the database fills in. */
function insertedKey(item: TableItem, sharding: Sharding, named: readonly Name[]): ShardKey | undefined {
  const isGiven = (column: string): boolean =>
    named.some(({ key, dynamic }) => dynamic || key === column) || isFilledIn(item, column);
  const { node } = item.block;
  const givesAll = named.length === 0 && (node.kind !== "insert" || !!node.source);
  return sharding.keys.find(({ columns, isPrimary }) => isPrimary && (givesAll || columns.every(isGiven)));
}

function insertRoute(item: TableItem, key: ShardKey, named: readonly Name[], scopes: Scopes): Route {
  const { node } = item.block;
  const source = node.kind === "insert" ? node.source : undefined;
  const bindings = key.columns.map((column) => {
    const position = named.findIndex((name) => name.key === column);
    const branch = source && position >= 0 ? scopes.relations.get(source)?.branches[0] : undefined;
    const values =
      source?.kind === "values"
        ? source.rows.flatMap((row) => row[position] ?? [])
        : branch
          ? originsAt(branch, position, undefined).flatMap((origin) => ("expr" in origin ? [origin.expr] : []))
          : [];
    return {
      values,
      isMany:
        source?.kind === "values"
          ? source.rows.length > 1
          : values.some(({ kind }) => kind !== "param" && kind !== "literal"),
    };
  });
  return { key, bindings, shards: bindings.some(({ isMany }) => isMany) ? "some" : "one" };
}

/** Each use of a sharded table, with the shards that it goes to or why it goes to all. */
export function shardedTables(scopes: Scopes, isView: boolean): ShardedTable[] {
  const items = scopes.root.blocks.flatMap((block) =>
    block.items.filter(isTable).filter(({ source }) => source.sharding),
  );
  const coverage = items.length > 0 ? new Coverage(scopes, isView) : undefined;
  return items.flatMap((item): ShardedTable[] => {
    const { sharding } = item.source;
    if (!sharding || !coverage) return [];
    const { node } = item.block;
    const lists =
      node.kind === "insert"
        ? [node.columns]
        : node.kind === "merge" && node.target === item.node
          ? node.actions.flatMap(({ insert }) => (insert ? [insert.columns] : []))
          : [];
    const keys = lists.map((named) => insertedKey(item, sharding, named));
    if (keys.includes(undefined)) {
      const columns =
        sharding.keys[0]?.columns.filter(
          (column) => !lists.every((named) => named.some(({ key }) => key === column)),
        ) ?? [];
      return [{ item, sharding, shortfall: { cause: "not-inserted", columns } }];
    }
    const shortfall = keys[0] && defaultedKey(item, keys[0]);
    if (shortfall) return [{ item, sharding, shortfall }];
    const route =
      node.kind === "insert" && keys[0] ? insertRoute(item, keys[0], node.columns, scopes) : coverage.route(item);
    return [
      route
        ? { item, sharding, route }
        : { item, sharding, shortfall: shortfallOf(item, sharding.keys, coverage, scopes) },
    ];
  });
}
