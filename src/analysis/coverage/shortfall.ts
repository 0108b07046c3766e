import type { Expr } from "../../syntax/ast.ts";
import { conjunctsOf, operandsOf } from "../../syntax/walk.ts";
import { type Bound } from "../predicates/bindings.ts";
import { filteredBy } from "../predicates/outer-joins.ts";
import { findEscape, type Escape } from "../predicates/links.ts";
import { columnIn, readsColumn } from "../scopes/reads.ts";
import type { Block, Item, Scopes, TableItem } from "../scopes/scope.ts";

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

/** Why the conditions that name a column do not bind it, if any does. */
function faultyFilterOn(item: TableItem, column: string, scopes: Scopes): Shortfall | undefined {
  const isKey = (expr: Expr): boolean =>
    expr.kind === "row"
      ? expr.items.some(isKey)
      : columnIn(expr, scopes)?.name === column && readsColumn(expr, item, column, scopes);
  const names = (expr: Expr): boolean =>
    expr.kind !== "exists" && expr.kind !== "subquery" && (isKey(expr) || operandsOf(expr).some(names));
  // A WHERE says more of what its author meant than a join does.
  for (const condition of item.block.conditions.toReversed()) {
    const [first, ...others] = conjunctsOf(condition.expr).filter(names);
    if (!first) continue;
    const found = { columns: [column], escape: first.kind === "or" ? findEscape(first, names) : undefined };
    if (filteredBy(condition, item.block, scopes).includes(item))
      return { ...found, cause: causeIn(first, isKey), at: first };
    const isPlainJoin =
      first.kind === "comparison" && [first.left, first.right].every((side) => columnIn(side, scopes));
    if (!isPlainJoin || others.length > 0) return { ...found, cause: "outer-join", at: others.at(-1) ?? first };
  }
  return undefined;
}

/** Whether the one block that reads a SELECT filters it by one of the columns. */
function isFilteredOutside(block: Block, columns: readonly string[], bound: Bound, scopes: Scopes): boolean {
  const readsIt = ({ source }: Item): boolean => source.kind === "query" && source.relation.branches.includes(block);
  const [only, other] = scopes.root.blocks.filter(({ items }) => items.some(readsIt));
  if (block.node.kind !== "select" || !only || other) return false;
  return only.items.filter(readsIt).some((reader) => columns.some((column) => bound.get(reader, column)));
}

/** `unbound` has, for each key that would cover the item, the columns that it still lacks. */
export function shortfallOf(
  item: TableItem,
  unbound: readonly (readonly string[])[],
  bound: Bound,
  scopes: Scopes,
): Shortfall {
  for (const column of unbound.flat()) {
    const shortfall = faultyFilterOn(item, column, scopes);
    if (shortfall) return shortfall;
  }
  const [columns = []] = unbound;
  return { cause: isFilteredOutside(item.block, columns, bound, scopes) ? "blocked" : "absent", columns };
}
