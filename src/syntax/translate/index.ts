import type { Dialect } from "../dialect.ts";
import { startsQuery } from "../lexer/keywords.ts";
import type { Tokens } from "../lexer/token.ts";
import { translateCalls } from "./calls.ts";
import { translateClauses } from "./clauses.ts";
import { translateHints } from "./hints.ts";
import { translateJoins } from "./joins.ts";
import { translateNames } from "./names.ts";
import { translateOperators } from "./operators.ts";
import { translateWrites } from "./writes.ts";

/**
 * Rewrites other dialects' syntax as PostgreSQL's. Tokens keep their spans. The result need not run: it has to
 * read the same tables and columns under the same conditions.
 */
export function translate(tokens: Tokens, dialect: Dialect | undefined): Tokens {
  const isQuery = startsQuery(tokens);
  let level = translateOperators(translateCalls(translateHints(tokens), dialect), dialect);
  if (isQuery) level = translateWrites(translateClauses(level, dialect));
  level = translateNames(translateJoins(level, dialect), dialect);
  return level.map((token) => (token.inner ? { ...token, inner: translate(token.inner, dialect) } : token));
}
