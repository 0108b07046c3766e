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
  return expr.kind === "and" ? expr.operands.flatMap(conjunctsOf) : [expr];
}

export function branchesOf(expr: Expr): readonly Expr[] {
  return expr.kind === "or" ? expr.operands.flatMap(branchesOf) : [expr];
}

export function withoutCasts(expr: Expr): Expr {
  return expr.kind === "cast" ? withoutCasts(expr.operand) : expr;
}
