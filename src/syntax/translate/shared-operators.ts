import { LATE_CLAUSES } from "../lexer/keywords.ts";
import { made, nullSafe, words, type Token, type Tokens } from "../lexer/token.ts";

const BEFORE_CONDITION = words("where on having when");
const BETWEEN_CONDITIONS = words("and or");
const AFTER_CONDITION = new Set([...LATE_CLAUSES, ...words("select from join set then ,")]);
const COMPARISONS = words("= == <> != < <= > >= like in between is");
const DOUBTFUL = words("== <=> &&");

function hasDoubtful(tokens: Tokens): boolean {
  return tokens.some(({ key, inner }) => DOUBTFUL.has(key) || (!!inner && hasDoubtful(inner)));
}

/** `term` is what lies between two keywords such as WHERE and AND. */
function respellTerm(term: Tokens, isCondition: boolean): Token[] {
  const compares = term.some(({ key }) => COMPARISONS.has(key));
  const hasNullSafeEquals = term.some(({ key }) => key === "<=>");
  const isAnd = isCondition && (compares || hasNullSafeEquals) && term.some(({ key }) => key === "&&");
  // pgvector's `<=>` gives a distance, which is no condition until it is compared.
  const isEquals = isCondition && !compares;
  const isAlone = term.filter(({ key }) => key !== "not").length === 1;
  return term.flatMap((token) => {
    if (token.inner) return [{ ...token, inner: respell(token.inner, isCondition && isAlone) }];
    if (token.key === "==") return made("=", token);
    if (token.key === "<=>" && isEquals) return [nullSafe("=", token)];
    return token.key === "&&" && isAnd ? made("and", token) : [token];
  });
}

function respell(tokens: Tokens, startsInCondition: boolean): Token[] {
  const terms: Token[][] = [];
  let isCondition = startsInCondition;
  let start = 0;
  for (const [index, token] of tokens.entries()) {
    const { key } = token;
    if (!BEFORE_CONDITION.has(key) && !BETWEEN_CONDITIONS.has(key) && !AFTER_CONDITION.has(key)) continue;
    terms.push(respellTerm(tokens.slice(start, index), isCondition), [token]);
    start = index + 1;
    if (!BETWEEN_CONDITIONS.has(key)) isCondition = BEFORE_CONDITION.has(key);
  }
  return [...terms, respellTerm(tokens.slice(start), isCondition)].flat();
}

/**
 * PostgreSQL's grammar takes `==`, `<=>` and `&&` for operators of an extension. With no dialect, they are read as
 * SQLite's and MySQL's wherever PostgreSQL's meaning would make no sense.
 */
export function withSharedOperators(tokens: Tokens): Tokens {
  return hasDoubtful(tokens) ? respell(tokens, false) : tokens;
}
