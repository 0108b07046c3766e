import type { Query } from "./ast.ts";
import { isMysql, type Dialect } from "./dialect.ts";
import { withCommas } from "./digits.ts";
import type { Tokens } from "./lexer/token.ts";
import { parseWithLibpgQuery } from "./libpg-query/index.ts";
import { parseWithNodeSqlParser, type Grammar } from "./node-sql-parser/index.ts";
import { withDoubleQuotedStrings } from "./translate/double-quotes.ts";
import { translate } from "./translate/index.ts";
import { withSharedOperators } from "./translate/shared-operators.ts";
import { LIMITS, Unreadable } from "./unreadable.ts";

function fallbacksFor(dialect: Dialect | undefined): readonly Grammar[] {
  if (!dialect) return ["mysql", "transactsql", "bigquery", "snowflake"];
  if (dialect === "postgresql") return [];
  return dialect === "mysql" ? ["mysql", "mariadb"] : [dialect, "mysql"];
}

function depthOf(tokens: Tokens): number {
  return tokens.reduce((deepest, { inner }) => (inner ? Math.max(deepest, 1 + depthOf(inner)) : deepest), 0);
}

function countOf(tokens: Tokens): number {
  return tokens.reduce((count, { inner }) => count + 1 + (inner ? countOf(inner) : 0), 0);
}

function mentionsUser(tokens: Tokens): boolean {
  return tokens.some(({ key, inner }) => key === "user" || (!!inner && mentionsUser(inner)));
}

function isParsed(outcome: Query | Unreadable): outcome is Query {
  return !(outcome instanceof Unreadable);
}

function parseTranslated(tokens: Tokens, dialect: Dialect | undefined): Query | Unreadable {
  return parseWithLibpgQuery(translate(tokens, dialect), dialect);
}

/** What may be PostgreSQL is first tried as it is written. */
function parseAsPostgres(tokens: Tokens, dialect: Dialect | undefined): Query | Unreadable {
  if (dialect && dialect !== "postgresql") return parseTranslated(tokens, dialect);
  const native = parseWithLibpgQuery(tokens, dialect);
  // PostgreSQL reads `FROM user` as a function call. Where the dialect is unknown, a table is far likelier.
  if (isParsed(native) && (dialect || !mentionsUser(tokens))) return native;
  const translated = parseTranslated(tokens, dialect);
  if (isParsed(translated)) return translated;
  if (isParsed(native) || dialect) return native;
  // The reading that got further is the likelier one.
  return (native.at?.start ?? 0) > (translated.at?.start ?? 0) ? native : translated;
}

/** If no other grammar takes it either, the fault is the one that PostgreSQL's found. */
function parseWithFallbacks(tokens: Tokens, dialect: Dialect | undefined, rejection: Unreadable): Query {
  const grammars = fallbacksFor(dialect);
  if (grammars.length === 0) throw rejection;
  if (depthOf(tokens) > LIMITS.fallbackBracketDepth || countOf(tokens) > LIMITS.fallbackTokens) {
    const limits = `${LIMITS.fallbackBracketDepth} nested brackets or ${withCommas(LIMITS.fallbackTokens)} tokens`;
    throw new Unreadable(`${rejection.message}, and it is past the fallback parser's limit of ${limits}`, rejection.at);
  }
  for (const grammar of grammars) {
    const query = parseWithNodeSqlParser(tokens, dialect, grammar);
    if (query) return query;
  }
  throw rejection;
}

/**
 * Settles what the dialect's quotes and operators mean, then tries the grammars in turn. PostgreSQL's comes first for
 * every dialect: it is several times faster than node-sql-parser, and takes time in step with the input however deep
 * the brackets are.
 */
export function parseQuery(written: Tokens, dialect: Dialect | undefined): Query {
  const withStrings = isMysql(dialect) ? withDoubleQuotedStrings(written) : undefined;
  const query = withStrings && parseTranslated(withStrings, dialect);
  if (query && isParsed(query)) return query;
  const tokens = dialect ? written : withSharedOperators(written);
  const outcome = parseAsPostgres(tokens, dialect);
  return isParsed(outcome) ? outcome : parseWithFallbacks(tokens, dialect, outcome);
}
