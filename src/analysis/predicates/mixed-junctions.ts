import type { Comparison, Expr, Junction } from "../../syntax/ast.ts";
import { isNullTest } from "../../syntax/shape.ts";
import { contains, operandsOf, withoutCasts } from "../../syntax/walk.ts";
import { ANONYMOUS, certainColumn, hasPredicateHole, valueName } from "../scopes/reads.ts";
import type { Scopes } from "../scopes/scope.ts";
import { isBare, type Escape } from "./links.ts";

/** `kept AND inner OR outer`, or its mirror image, where `inner` and `outer` read as alternatives. */
interface MixedJunction extends Escape {
  readonly outer: Expr;
  /** All that makes them alike is two `?`, which may or may not be one value. */
  readonly isGuess: boolean;
}

/** Flags and empty strings are equal by chance. */
const COMMON_LITERAL = /^'(0|1|true|false|null|)$/;
const OPPOSITES = new Set(["= <>", "<> =", "< >=", ">= <", "> <=", "<= >"]);

/** Names for the columns, variables and named parameters in a test. A parameter's starts with a colon. */
function subjectsOf(expr: Expr, scopes: Scopes): string[] {
  switch (expr.kind) {
    case "column": {
      const owner = certainColumn(expr, scopes)?.item.node.start ?? expr.qualifier.at(-1)?.key ?? "";
      return [`${owner}.${expr.name.key}`];
    }
    case "param":
    case "hole":
      return expr.name === undefined ? [] : [`:${expr.name}`];
    default:
      return operandsOf(expr).flatMap((operand) => subjectsOf(operand, scopes));
  }
}

function shareSubject(a: Expr, b: Expr, scopes: Scopes): boolean {
  const subjects = new Set(subjectsOf(a, scopes));
  return subjectsOf(b, scopes).some((subject) => subjects.has(subject));
}

function haveSameSubjects(a: Expr, b: Expr, scopes: Scopes): boolean {
  return subjectsOf(a, scopes).sort().join() === subjectsOf(b, scopes).sort().join();
}

function isEquality(expr: Expr): expr is Comparison {
  return expr.kind === "comparison" && expr.operator === "=";
}

function isPatternMatch(expr: Expr): boolean {
  return expr.kind === "opaque" && expr.operator === "like";
}

/** The value that both tests equate something with. */
function sharedValue(a: Expr, b: Expr, scopes: Scopes): string | undefined {
  if (!isEquality(a) || !isEquality(b)) return undefined;
  const valuesOf = (test: Expr): string[] => operandsOf(test).flatMap((side) => valueName(side, scopes) ?? []);
  return valuesOf(a).find((value) => !COMMON_LITERAL.test(value) && valuesOf(b).includes(value));
}

/** `t > $1 OR t = $1 AND id > $2`: the AND breaks a tie, as in keyset paging. */
function breaksTie(conjunct: Expr, outer: Expr, scopes: Scopes): boolean {
  if (outer.kind !== "comparison" || conjunct.kind !== "comparison") return false;
  if (!/^[<>]$/.test(outer.operator) || !["=", `${outer.operator}=`].includes(conjunct.operator)) return false;
  // A cursor's value is often bound twice, under two names, so only literals can be told apart.
  const literalsOf = (test: Expr): string =>
    operandsOf(test)
      .flatMap((side) => (side.kind === "literal" ? side.value : []))
      .join();
  const isSameBound = conjunct.operator === "=" || haveSameSubjects(conjunct, outer, scopes);
  return isSameBound && shareSubject(conjunct, outer, scopes) && literalsOf(conjunct) === literalsOf(outer);
}

/** `a = $1 OR a IS NULL AND b = $1`: b stands in where a is missing. */
function isFallback(conjunct: Expr, inner: Expr, outer: Expr, scopes: Scopes): boolean {
  return isNullTest(inner) && shareSubject(conjunct, outer, scopes);
}

function negates(a: Expr, b: Expr): boolean {
  return a.kind === "not" && a.operand.kind === b.kind;
}

/** `x IS NULL OR x IS NOT NULL AND y` goes through the cases of x. In brackets the OR would say nothing. */
function areOpposite(a: Expr, b: Expr, scopes: Scopes): boolean {
  if (!haveSameSubjects(a, b, scopes)) return false;
  if (negates(a, b) || negates(b, a)) return true;
  if (a.kind === "opaque" && b.kind === "opaque") return [a.operator, b.operator].sort().join() === "is,is null";
  if (a.kind !== "comparison" || b.kind !== "comparison") return false;
  const isBoolean = (expr: Expr): boolean => expr.kind === "literal" && expr.type === "boolean";
  const isSameValue = valueName(a.right, scopes) === valueName(b.right, scopes);
  return isSameValue ? OPPOSITES.has(`${a.operator} ${b.operator}`) : isBoolean(a.right) && isBoolean(b.right);
}

/** What a test is about. A comparison may have its column on either side. */
function mainSubjectsOf(test: Expr, scopes: Scopes): string[] {
  const firstIn = (side: Expr): string[] => subjectsOf(withoutCasts(side), scopes).slice(0, 1);
  if (test.kind !== "comparison") return firstIn(operandsOf(test)[0] ?? test);
  return [test.left, test.right].flatMap(firstIn).filter((subject) => !subject.startsWith(":"));
}

/** Whether a conjunct is a filter of its own: not `1 = 1`, unknown text, or the other end of a range. */
function isSeparateFilter(conjunct: Expr, alternatives: readonly Expr[], scopes: Scopes): boolean {
  const readsRows = contains(conjunct, ({ kind }) => kind === "column" || kind === "exists" || kind === "subquery");
  const subjects = new Set(alternatives.flatMap((each) => subjectsOf(each, scopes)));
  const isSameSubject = mainSubjectsOf(conjunct, scopes).some((subject) => subjects.has(subject));
  return readsRows && !hasPredicateHole(conjunct) && !isSameSubject;
}

/** `step` is 1 where the AND is the first branch, and -1 where it is the last. */
function mixedAtEnd(or: Junction, step: 1 | -1, scopes: Scopes): MixedJunction | undefined {
  const [branch, outer] = step === 1 ? or.operands : or.operands.toReversed();
  if (!branch || !outer || !isBare(branch) || outer.kind === "and") return undefined;
  const [inner, ...others] = step === 1 ? branch.operands.toReversed() : branch.operands;
  if (!inner || branch.operands.some((conjunct) => breaksTie(conjunct, outer, scopes))) return undefined;

  const value = sharedValue(inner, outer, scopes);
  const isAlike = shareSubject(inner, outer, scopes) || (isPatternMatch(inner) && isPatternMatch(outer));
  if ((!isAlike && value === undefined) || areOpposite(inner, outer, scopes)) return undefined;
  const kept = others.find(
    (conjunct) => isSeparateFilter(conjunct, [inner, outer], scopes) && !isFallback(conjunct, inner, outer, scopes),
  );
  return kept && { or, branch, kept, outer, isGuess: !isAlike && value === ANONYMOUS };
}

/** An AND in the middle of an OR shows that its author knows the precedence, so only the ends are looked at. */
export function mixedJunction(or: Junction, scopes: Scopes): MixedJunction | undefined {
  if (or.operands.slice(1, -1).some(isBare)) return undefined;
  return mixedAtEnd(or, 1, scopes) ?? mixedAtEnd(or, -1, scopes);
}
