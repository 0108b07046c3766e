import { isName, keyAt, seek, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
import type { TableChange } from "./changes.ts";
import { nameOf, unbracketed } from "./reader.ts";

const EQUALS = words("= == is in");
const TRUTHS = words("true false");
const NOT_CONJUNCTIONS = words("or between case");

/** The one token of an operand, without the brackets and casts that a dump puts on it. */
function coreOf(operand: Tokens): Token | undefined {
  const cast = seek(operand, "::");
  const isPlainCast = operand.slice(cast).every((token) => token.key === "::" || isName(token));
  const [only, other] = operand.slice(0, cast);
  if (other || !isPlainCast) return undefined;
  return only?.inner ? coreOf(only.inner) : only;
}

export function isConstant(operand: Tokens): boolean {
  const core = coreOf(operand);
  return core?.kind === "number" || core?.kind === "string" || TRUTHS.has(core?.key ?? "");
}

/** The columns that a condition allows one value: `id = 1`, `slot IN ('only')`, or a boolean column alone. */
function constantColumns(written: Tokens): string[] {
  const tokens = unbracketed(written);
  if (seek(tokens, NOT_CONJUNCTIONS) < tokens.length) return [];
  if (seek(tokens, "and") < tokens.length) return splitAt(tokens, "and").flatMap(constantColumns);
  const operator = seek(tokens, EQUALS);
  const sides = operator < tokens.length ? [tokens.slice(0, operator), tokens.slice(operator + 1)] : [tokens];
  const [column, ...others] = sides.filter((side) => !isConstant(side)).map(coreOf);
  return isName(column) && others.length === 0 ? [nameOf(column)] : [];
}

/** What the CHECKs in a column's definition, or in a table constraint, say of columns that have one value. */
export function readChecks(tokens: Tokens): TableChange[] {
  return tokens.flatMap((token, index) => {
    const condition = token.key === "check" ? tokens[index + 1]?.inner : undefined;
    const check = keyAt(tokens, index - 2) === "constraint" ? nameOf(tokens[index - 1]) : undefined;
    return constantColumns(condition ?? []).map((column): TableChange => ({ action: "fix-column", column, check }));
  });
}
