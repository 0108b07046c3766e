import type { Expr } from "./ast.ts";

/** The expressions directly under this one. Subqueries are not entered. */
export function operandsOf(expr: Expr): readonly Expr[] {
  switch (expr.kind) {
    case "and":
    case "or":
    case "opaque":
      return expr.operands;
    case "not":
    case "cast":
      return [expr.operand];
    case "comparison":
      return [expr.left, expr.right];
    case "in":
      return [expr.left, ...expr.list];
    case "call":
      return [...expr.args, ...(expr.partition ?? []), ...expr.extras];
    case "row":
      return expr.items;
    case "column":
    case "star":
    case "literal":
    case "param":
    case "hole":
    case "exists":
    case "subquery":
      return [];
  }
}

/** Whether the expression or a part of it passes the test. Subqueries are not entered. */
export function contains(expr: Expr, test: (part: Expr) => boolean): boolean {
  return test(expr) || operandsOf(expr).some((operand) => contains(operand, test));
}

export function conjunctsOf(expr: Expr | undefined): readonly Expr[] {
  if (!expr) return [];
  return expr.kind === "and" ? expr.operands : [expr];
}

/** The outermost parts of the expressions that pass the test. Subqueries are not entered. */
export function partsWhere<T extends Expr>(
  exprs: readonly Expr[],
  test: (part: Expr) => part is T,
  found: T[] = [],
): T[] {
  for (const expr of exprs) {
    if (test(expr)) found.push(expr);
    else partsWhere(operandsOf(expr), test, found);
  }
  return found;
}

export function withoutCasts(expr: Expr): Expr {
  return expr.kind === "cast" ? withoutCasts(expr.operand) : expr;
}
