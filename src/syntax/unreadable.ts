import type { Span } from "./ast.ts";
import { withCommas } from "./digits.ts";

/** Why a statement cannot be analysed, and where. */
export class Unreadable extends Error {
  readonly at: Span | undefined;
  /** A limit was hit, so another grammar would not help. */
  readonly final: boolean;

  constructor(reason: string, at?: Span, final = false) {
    super(reason);
    this.at = at && { start: at.start, end: at.end };
    this.final = final;
  }
}

export const LIMITS = {
  bracketDepth: 200,
  /** Operators, joins and subqueries inside one another. A chain of AND, OR or UNION is one level. */
  treeDepth: 1000,
  tokens: 2_000_000,
  /** node-sql-parser's time doubles with each level of brackets. */
  fallbackBracketDepth: 10,
  fallbackTokens: 20_000,
} as const;

export function pastLimit(what: string, limit: number, at?: Span): Unreadable {
  return new Unreadable(`it is past the limit of ${withCommas(limit)} ${what}`, at, true);
}

export function tooDeep(): Unreadable {
  return pastLimit("nested operators, joins and subqueries", LIMITS.treeDepth);
}
