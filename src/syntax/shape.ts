import type { Call, Expr, Name, Opaque, Output, Query, Select } from "./ast.ts";
import { contains, withoutCasts } from "./walk.ts";

const AGGREGATES = new Set(
  `count count_big countif count_if sum total avg min max every bool_and bool_or logical_and logical_or bit_and bit_or
   bit_xor group_concat listagg any_value median mode corr std stdev stdevp var varp variance max_by min_by
   json_group_array json_group_object jsonb_group_array jsonb_group_object`.split(/\s+/),
);
const AGGREGATE_FAMILIES = /agg$|_agg_|^(approx_|percentile_|stddev|var_|covar_|regr_|hll_union|st_extent)/;

export function isAggregate(expr: Expr): expr is Call {
  if (expr.kind !== "call" || expr.partition) return false;
  const name = expr.name.slice(expr.name.lastIndexOf(".") + 1);
  // SQLite's min and max of several arguments are scalar.
  if (name === "min" || name === "max") return expr.args.length === 1;
  return AGGREGATES.has(name) || AGGREGATE_FAMILIES.test(name) || expr.distinct;
}

/** Whether the SELECT folds its rows into groups, or into one. */
export function isGrouped(select: Select): boolean {
  if (select.groupBy.length > 0) return true;
  return (
    select.outputs.some(({ expr }) => contains(expr, isAggregate)) ||
    (!!select.having && contains(select.having, isAggregate))
  );
}

/** Whether the query's own text shows that it gives at most one row, whatever it reads. */
export function hasOneRowByShape(query: Query): boolean {
  if (query.kind === "values") return query.rows.length === 1;
  if (query.kind === "insert") return !query.source || hasOneRowByShape(query.source);
  if (query.kind !== "select" && query.kind !== "set") return false;
  if (query.limit?.kind === "literal" && (query.limit.value === "1" || query.limit.value === "0")) return true;
  return query.kind === "select" && (query.from.length === 0 || (query.groupBy.length === 0 && isGrouped(query)));
}

export function outputName({ expr, alias }: Output): Name | undefined {
  if (alias) return alias;
  const inner = withoutCasts(expr);
  if (inner.kind === "column") return inner.name;
  return inner.kind === "call" ? { text: inner.name, key: inner.name, exact: inner.name } : undefined;
}

/** The select list that names the query's columns. */
export function outputsOf(query: Query): readonly Output[] {
  if (query.kind === "set") return query.branches[0] ? outputsOf(query.branches[0]) : [];
  return query.kind === "values" ? [] : query.outputs;
}

/** What a term of GROUP BY or ORDER BY stands for: a number is the output at that position. */
export function byPosition(term: Expr, { outputs }: Select): Expr {
  return (term.kind === "literal" && outputs[Number(term.value) - 1]?.expr) || term;
}

/** The items of a row. Anything else is a row of one. */
export function membersOf(expr: Expr): readonly Expr[] {
  return expr.kind === "row" ? expr.items : [expr];
}

export function isNullTest(expr: Expr): expr is Opaque & { readonly operator: "is null" } {
  return expr.kind === "opaque" && expr.operator === "is null";
}
