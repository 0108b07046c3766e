import type { Expr } from "../../syntax/ast.ts";
import { conjunctsOf, operandsOf } from "../../syntax/walk.ts";
import { type Bound } from "../predicates/bindings.ts";
import { filteredBy } from "../predicates/outer-joins.ts";
import { findEscape, type Escape } from "../predicates/links.ts";
import { columnIn, readsColumn } from "../scopes/reads.ts";
import type { Scopes, TableItem } from "../scopes/scope.ts";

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

function causeIn(expr: Expr, isKey: (operand: Expr) => boolean): Shortfall["cause"] {
  if (expr.kind === "or") return "or";
  if (expr.kind === "not") return "negation";
  if (!isKey(expr) && !operandsOf(expr).some(isKey)) return "function";
  if (expr.kind === "in" || (expr.kind === "comparison" && expr.operator === "=")) return "uncovered-value";
  if (expr.kind === "comparison") return expr.operator === "<>" ? "negation" : "range";
  return expr.kind === "opaque" && (expr.operator === "between" || expr.operator === "like") ? "range" : "absent";
}

/** `unbound` has, for each key that would cover the item, the columns that it still lacks. */
export function shortfallOf(
  item: TableItem,
  unbound: readonly (readonly string[])[],
  bound: Bound,
  scopes: Scopes,
): Shortfall {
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
        columns.some((column) => bound.get(reader, column)),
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
