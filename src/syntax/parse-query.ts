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
  return dialect === "postgresql" ? [] : dialect === "mysql" ? ["mysql", "mariadb"] : [dialect, "mysql"];
}

function depthOf(tokens: Tokens): number {
  return tokens.reduce((deepest, { inner }) => (inner ? Math.max(deepest, 1 + depthOf(inner)) : deepest), 0);
}

function countOf(tokens: Tokens): number {
  return tokens.reduce((count, { inner }) => count + 1 + (inner ? countOf(inner) : 0), 0);
}

/**
 * Tries the grammars in turn. PostgreSQL's comes first for every dialect, on translated tokens: it is several times
 * faster than node-sql-parser, and takes time in step with the input however deep the brackets are.
 */
function parseInTurn(tokens: Tokens, dialect: Dialect | undefined): Query {
  const native = !dialect || dialect === "postgresql" ? parseWithLibpgQuery(tokens, dialect) : undefined;
  // PostgreSQL reads `FROM user` as a function call. Where the dialect is unknown, a table is far likelier.
  if (native && !(native instanceof Unreadable) && (dialect || !mentionsUser(tokens))) return native;
  const translated = parseWithLibpgQuery(translate(tokens, dialect), dialect);
  if (!(translated instanceof Unreadable)) return translated;
  if (native && !(native instanceof Unreadable)) return native;

  const grammars = fallbacksFor(dialect);
  const rejection = native && (dialect || (native.at?.start ?? 0) > (translated.at?.start ?? 0)) ? native : translated;
  if (
    grammars.length > 0 &&
    (depthOf(tokens) > LIMITS.fallbackBracketDepth || countOf(tokens) > LIMITS.fallbackTokens)
  ) {
    const limits = `${LIMITS.fallbackBracketDepth} nested brackets or ${withCommas(LIMITS.fallbackTokens)} tokens`;
    throw new Unreadable(`${rejection.message}, and it is past the fallback parser's limit of ${limits}`, rejection.at);
  }
  for (const grammar of grammars) {
    const query = parseWithNodeSqlParser(tokens, dialect, grammar);
    if (query) return query;
  }
  throw rejection;
}

/** Settles what the dialect's quotes and operators mean, then parses. */
export function parseQuery(tokens: Tokens, dialect: Dialect | undefined): Query {
  const withStrings = isMysql(dialect) ? withDoubleQuotedStrings(tokens) : undefined;
  const query = withStrings && parseWithLibpgQuery(translate(withStrings, dialect), dialect);
  if (query && !(query instanceof Unreadable)) return query;
  return parseInTurn(dialect ? tokens : withSharedOperators(tokens), dialect);
}

function mentionsUser(tokens: Tokens): boolean {
  return tokens.some(({ key, inner }) => key === "user" || (!!inner && mentionsUser(inner)));
}
