import type { Comparison, Expr, In } from "../../syntax/ast.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { isNullTest, membersOf } from "../../syntax/shape.ts";
import { withoutCasts } from "../../syntax/walk.ts";
import type { Test } from "../scopes/scope.ts";

/** A test against a written NULL. */
export type NullComparison = { readonly literal: Expr } & (
  | {
      readonly kind: "comparison";
      readonly node: Comparison;
      /** An IS NULL in the same OR does its work. */
      readonly isCovered: boolean;
    }
  | { readonly kind: "in" | "not in"; readonly node: In }
  | { readonly kind: "when"; readonly node: Expr }
);

function isNull(written: Expr): boolean {
  const expr = withoutCasts(written);
  return expr.kind === "literal" && expr.type === "null" && expr.value === "null" && !expr.isAbsent;
}

function isLiteral(expr: Expr): boolean {
  return withoutCasts(expr).kind === "literal";
}

/** In T-SQL, `SELECT x = NULL` names a column or sets a variable, and `SET @v = x = NULL` sets both. */
function mayAssign({ parent, clause }: Test, dialect: Dialect | undefined): boolean {
  return !parent && (clause === "outputs" || clause === "other") && (!dialect || dialect === "transactsql");
}

/** `x = NULL OR x IS NULL`, and `NULL IS NULL OR x = NULL`, which an optional filter becomes when it is left out. */
function isCovered({ left, right }: Comparison, parent: Expr | undefined): boolean {
  const names = [left, right].flatMap((side) => (side.kind === "column" ? side.name.key : []));
  const isSide = (expr: Expr): boolean => isNull(expr) || (expr.kind === "column" && names.includes(expr.name.key));
  const covers = (branch: Expr): boolean => isNullTest(branch) && branch.operands.some(isSide);
  return parent?.kind === "or" && parent.operands.some(covers);
}

function inComparison(node: Comparison, test: Test, dialect: Dialect | undefined): NullComparison[] {
  const sides = [node.left, node.right];
  // Rows that differ in another member are unequal for all that, so only `=` is never true.
  const values = node.operator === "=" ? sides.flatMap(membersOf) : sides;
  const literal = values.find(isNull);
  // `1 = NULL` is meant to be unknown.
  if (!literal || node.isNullSafe || sides.every(isLiteral)) return [];
  if (node.operator === "=" && mayAssign(test, dialect)) return [];
  return [{ kind: "comparison", node, literal, isCovered: isCovered(node, test.parent) }];
}

function listOf({ source, list }: In): readonly Expr[] {
  if (source !== "array") return list;
  return list
    .map(withoutCasts)
    .flatMap((array) => (array.kind === "opaque" && array.operator === "array" ? array.operands : []));
}

function inList(node: In, isNegated: boolean): NullComparison[] {
  const members = listOf(node);
  const literal = members.find(isNull);
  // `IN (NULL)` is the usual way to write an empty list.
  if (!literal || isLiteral(node.left) || (!isNegated && members.length === 1)) return [];
  return [{ kind: isNegated ? "not in" : "in", node, literal }];
}

export function nullComparisonsIn(test: Test, dialect: Dialect | undefined): NullComparison[] {
  const { node } = test;
  switch (node.kind) {
    case "comparison":
      return inComparison(node, test, dialect);
    case "in":
      return inList(node, test.isNegated);
    case "opaque":
      return (node.matches ?? []).filter(isNull).map((literal) => ({ kind: "when", node: literal, literal }));
    default:
      return [];
  }
}
