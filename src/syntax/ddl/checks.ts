import { follows, isName, keyAt, seek, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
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

/** The parts of a condition that must each hold. */
function conjunctsOf(written: Tokens): Tokens[] {
  const tokens = unbracketed(written);
  if (seek(tokens, NOT_CONJUNCTIONS) < tokens.length) return [];
  return seek(tokens, "and") < tokens.length ? splitAt(tokens, "and").flatMap(conjunctsOf) : [tokens];
}

function notNullColumns(tokens: Tokens): string[] {
  return tokens.length === 4 && follows(tokens, 1, "is", "not", "null") ? [nameOf(tokens[0])] : [];
}

/** The column that a test allows one value: `id = 1`, `slot IN ('only')`, or a boolean column alone. */
function constantColumns(tokens: Tokens): string[] {
  const operator = seek(tokens, EQUALS);
  const sides = operator < tokens.length ? [tokens.slice(0, operator), tokens.slice(operator + 1)] : [tokens];
  const [column, ...others] = sides.filter((side) => !isConstant(side)).map(coreOf);
  return isName(column) && others.length === 0 ? [nameOf(column)] : [];
}

/** What the CHECKs in a column's definition, or in a table constraint, say of columns that have one value or no null. */
export function readChecks(tokens: Tokens): TableChange[] {
  return tokens.flatMap((token, index) => {
    const condition = token.key === "check" ? tokens[index + 1]?.inner : undefined;
    const check = keyAt(tokens, index - 2) === "constraint" ? nameOf(tokens[index - 1]) : undefined;
    const tests = condition ? conjunctsOf(condition) : [];
    return [
      ...tests.flatMap(constantColumns).map((column): TableChange => ({ action: "fix-column", column, check })),
      ...tests
        .flatMap(notNullColumns)
        .map((name): TableChange => ({ action: "alter-column", name, to: { hasNullCheck: true } })),
    ];
  });
}
