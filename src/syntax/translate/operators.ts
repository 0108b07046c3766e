import { isMysql, type Dialect } from "../dialect.ts";
import { endsOperand, INFIX_WORDS, LATE_CLAUSES } from "../lexer/keywords.ts";
import {
  asName,
  bracketed,
  follows,
  isName,
  keyAt,
  made,
  nullSafe,
  words,
  type Token,
  type Tokens,
} from "../lexer/token.ts";
import { TIME_UNIT } from "./calls.ts";
import { rewrite, type Edit } from "./rewrite.ts";

const INFIX: ReadonlyMap<string, string> = new Map(
  Object.entries({
    "==": "=",
    ":=": "+",
    div: "/",
    mod: "%",
    xor: "or",
    regexp: "ilike",
    rlike: "ilike",
    glob: "ilike",
    match: "ilike",
  }),
);
const AFTER_IS = words("null true false unknown distinct json document normalized");

/** A member for a list that the grammar would not take without one. */
function filler({ start, end }: Token): Token {
  return { kind: "word", text: "null", key: "null", absent: true, start, end };
}

function interval(tokens: Tokens, index: number): Edit | undefined {
  const amount = tokens[index + 1];
  if (!amount || INFIX_WORDS.has(amount.key) || (amount.kind === "symbol" && amount.key !== "-" && amount.key !== "+"))
    return undefined;
  for (let unit = index + 2; unit < index + 12 && unit < tokens.length; unit++) {
    const key = keyAt(tokens, unit);
    if (key === "," || key === "as" || key === "from" || INFIX_WORDS.has(key) || LATE_CLAUSES.has(key)) break;
    const isUnit = TIME_UNIT.test(key) && tokens[unit - 1]?.kind !== "symbol" && keyAt(tokens, unit + 1) !== "to";
    if (isUnit)
      return [
        unit - index + 1,
        bracketed(tokens.slice(index + 1, keyAt(tokens, unit - 1) === "to" ? index + 2 : unit)),
      ];
  }
  return amount.kind === "param" || amount.kind === "hole" ? [1] : undefined;
}

/** Snowflake's `column:path.to[0].field`, which reads the column alone. */
function pathLength(tokens: Tokens, index: number): number {
  let end = index;
  while (/^[:.]$/.test(keyAt(tokens, end)) && isName(tokens[end + 1])) {
    for (end += 2; keyAt(tokens, end) === "[";) end++;
  }
  return end - index;
}

function infix(tokens: Tokens, token: Token, index: number, dialect: Dialect | undefined): Edit | undefined {
  const next = tokens[index + 1];
  if (!next) return undefined;
  const replacement =
    INFIX.get(token.key) ??
    (isMysql(dialect) ? { "&&": "and", "||": "or" }[token.kind === "symbol" ? token.key : ""] : undefined);
  const isAlias =
    token.kind === "word" && (next.key === "," || next.key === "from" || next.key === "on" || next.key === "where");
  if (replacement && !isAlias) return [1, ...made(replacement, token)];
  switch (token.key) {
    case "<=>":
      return [1, nullSafe("=", token)];
    case ":":
      return pathLength(tokens, index) > 0 && dialect === "snowflake"
        ? [pathLength(tokens, index), ...made("-> 0", token)]
        : undefined;
    case "collate":
      return [2];
    case "sounds":
      return next.key === "like" ? [1] : undefined;
    case "member":
      return next.key === "of" ? [2, ...made("ilike", token)] : undefined;
    case "not":
      if (next.key === "null") return [1, ...made("is not", token)];
      return INFIX.get(next.key) === "ilike" && tokens[index + 2] ? [2, token, ...made("ilike", next)] : undefined;
    case "is": {
      const negated = next.key === "not";
      return AFTER_IS.has(keyAt(tokens, index + (negated ? 2 : 1)))
        ? undefined
        : [negated ? 2 : 1, nullSafe(negated ? "<>" : "=", token)];
    }
    default:
      return undefined;
  }
}

/** Operators, literals and prefixes that PostgreSQL spells another way or lacks. */
export function translateOperators(tokens: Tokens, dialect: Dialect | undefined): Tokens {
  return rewrite(tokens, (token, index, done) => {
    const next = tokens[index + 1];
    const before = done.at(-1);
    if (token.kind === "string")
      return before?.kind === "string" && next?.key !== "," && next?.key !== "from" ? [1] : undefined;
    if (token.key === "in" && next) {
      const array = follows(tokens, index + 1, "unnest", "(") ? tokens[index + 2] : undefined;
      if (array) return [3, token, bracketed([next, array, ...made(",", array), filler(array)])];
      if (next.inner?.length === 0) return [2, token, bracketed([filler(next)])];
      if (isName(next) && dialect === "sqlite") return [2, token, bracketed([...made("select * from", next), next])];
    }
    if (token.key === "*" && next?.key === "=" && dialect === "transactsql") return [1];
    if (/^[-+/|]$/.test(token.key) && next?.key === "=" && next.start === token.end) return [1];
    if (endsOperand(before, done.at(-2))) return infix(tokens, token, index, dialect);
    if (token.key === "interval") return interval(tokens, index);
    if (token.key === "!") return [1, ...made(before?.kind === "symbol" && before.key !== "," ? "-" : "not", token)];
    if (follows(tokens, index + 1, "value", "for") && /^(next|previous)$/.test(token.key)) {
      return [keyAt(tokens, index + 4) === "." ? 6 : 4, asName(token), bracketed([], token)];
    }
    if (token.key === "[" && before?.key !== "array") return [1, ...made("array", token), token];
    if (/^_[a-z0-9]+$/.test(token.key) && next?.quote === '"' && next.start === token.end)
      return [2, { ...next, kind: "string" }];
    const isPrefix =
      token.key === "binary"
        ? !!next && next.kind !== "symbol" && next.key !== "from"
        : /^_[a-z0-9]+$/.test(token.key) && (next?.kind === "string" || next?.kind === "number");
    return isPrefix ? [1] : undefined;
  });
}
