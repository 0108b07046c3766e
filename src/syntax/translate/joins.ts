import type { Dialect } from "../dialect.ts";
import { endsOperand, isFromClause, JOIN_MODIFIERS, LATE_CLAUSES, startsQuery } from "../lexer/keywords.ts";
import { absent, follows, keyAt, made, words, type Token, type Tokens } from "../lexer/token.ts";
import { rewrite } from "./rewrite.ts";

const AFTER_FROM = new Set([...LATE_CLAUSES, ...words("where set when")]);

function startsJoin(tokens: Tokens, index: number): boolean {
  let at = index;
  while (JOIN_MODIFIERS.has(keyAt(tokens, at))) at++;
  return keyAt(tokens, at) === "join" && keyAt(tokens, index - 1) !== ".";
}

function isCondition(tokens: Tokens, index: number): boolean {
  const key = keyAt(tokens, index);
  return (
    (key === "on" && !/^(conflict|duplicate)$/.test(keyAt(tokens, index + 1))) ||
    (key === "using" && keyAt(tokens, index + 1) === "(")
  );
}

/** The index just after the FROM item that starts at `index`. */
function endOfItem(tokens: Tokens, index: number): number {
  let at = index + 1;
  const ends = (key: string): boolean =>
    key === "," ||
    key === "on" ||
    key === "using" ||
    AFTER_FROM.has(key) ||
    startsJoin(tokens, at) ||
    keyAt(tokens, at + 1) === "apply";
  while (at < tokens.length && (keyAt(tokens, at - 1) === "." || !ends(keyAt(tokens, at)))) at++;
  return at;
}

function respell(tokens: Tokens): Tokens {
  return rewrite(tokens, (token, index, done) => {
    const next = tokens[index + 1];
    if (token.key === "straight_join") return [1, ...made("join", token)];
    if (next?.key === "apply" && (token.key === "cross" || token.key === "outer")) {
      const end = endOfItem(tokens, index + 2);
      const item = tokens.slice(index + 2, end);
      return [
        end - index,
        ...made(token.key === "cross" ? "join lateral" : "left join lateral", token),
        ...item,
        ...made("on true", item.at(-1) ?? next),
      ];
    }
    // MySQL and SQLite let CROSS JOIN take a condition.
    if (follows(tokens, index, "cross", "join") && isCondition(tokens, endOfItem(tokens, index + 2))) return [1];
    const before = done.at(-1)?.key;
    const isItem = before === "join" || (before === "from" && startsQuery(tokens));
    if (!isItem || !token.inner?.length || startsQuery(token.inner)) return undefined;
    // `(a)` and `(a, b)` are tables in MySQL and SQLite. A join whose ON is absent says the same as the comma.
    const inner = token.inner.flatMap((each) => (each.key === "," ? made("join", each) : [each]));
    return inner.some(({ key }) => key === "join") ? [1, { ...token, inner }] : [1, ...inner];
  });
}

/** In SQLite a comma binds as tightly as JOIN, so USING and NATURAL see the tables before it. */
function withCommasAsJoins(tokens: Tokens): Tokens {
  const joining = new Set<Token>();
  let commas: Token[] | undefined;
  for (const [index, token] of tokens.entries()) {
    if (isFromClause(tokens, index)) commas = [];
    else if (AFTER_FROM.has(token.key)) commas = undefined;
    else if (token.key === ",") commas?.push(token);
    else if (token.key === "using" || token.key === "natural") commas?.forEach((comma) => joining.add(comma));
  }
  return tokens.flatMap((token) => (joining.has(token) ? made("join", token) : [token]));
}

/** Respells joins, and gives each JOIN without a condition an ON that is marked as absent. */
export function translateJoins(level: Tokens, dialect: Dialect | undefined): Tokens {
  if (!level.some(({ key }) => key === "join" || key === "apply" || key === "straight_join" || key === "from"))
    return level;
  const tokens = respell(dialect === "sqlite" ? withCommasAsJoins(level) : level);
  const bare = new Set<number>();
  let waiting: number[] = [];
  for (const [index, { key }] of tokens.entries()) {
    if (key === "join" && keyAt(tokens, index - 1) !== ".") {
      let first = index;
      while (JOIN_MODIFIERS.has(keyAt(tokens, first - 1))) first--;
      if (!/^(cross|natural)$/.test(keyAt(tokens, first))) waiting.push(endOfItem(tokens, index + 1));
    } else if (isCondition(tokens, index)) {
      waiting.pop();
    } else if (key === "," || (AFTER_FROM.has(key) && key !== "when" && endsOperand(tokens[index - 1]))) {
      for (const end of waiting) bare.add(end);
      waiting = [];
    }
  }
  for (const end of waiting) bare.add(end);
  if (bare.size === 0) return tokens;
  // A dump prints CROSS JOIN as a bare JOIN.
  const isDumped = tokens.some((token) => token.key === "join" && token.isDumped);
  const condition = (at: Token): Token[] => (isDumped ? made("on true", at) : [...made("on", at), absent("param", at)]);
  return tokens.flatMap((token, index) => (bare.has(index + 1) ? [token, ...condition(token)] : [token]));
}
