import { createRequire } from "node:module";
import type { Query } from "../ast.ts";
import type { Dialect } from "../dialect.ts";
import type { Tokens } from "../lexer/token.ts";
import { TokenMap } from "../token-map.ts";
import { Unreadable } from "../unreadable.ts";
import { readQuery } from "./query.ts";
import { Rendering } from "./rendering.ts";
import { listOf } from "./tree.ts";

export type Grammar = Exclude<Dialect, "postgresql">;

interface Parser {
  astify(sql: string, options: { database: string }): unknown;
}

const parsers = new Map<Grammar, Parser>();

/** The build copies each grammar out of the package, and it is loaded when first needed. */
function parserFor(grammar: Grammar): Parser {
  let parser = parsers.get(grammar);
  if (!parser) {
    const { Parser } = createRequire(import.meta.url)(`#grammars/${grammar}`) as {
      Parser: new () => Parser;
    };
    parsers.set(grammar, (parser = new Parser()));
  }
  return parser;
}

/** Reads a query with one of node-sql-parser's grammars. Undefined if the grammar rejects it. */
export function parseWithNodeSqlParser(
  tokens: Tokens,
  dialect: Dialect | undefined,
  grammar: Grammar,
): Query | undefined {
  const map = new TokenMap(tokens, dialect);
  const text = new Rendering(map);
  const parser = parserFor(grammar);
  let statements: readonly unknown[];
  try {
    statements = listOf(parser.astify(text.sql, { database: grammar }));
  } catch {
    return undefined;
  }
  if (statements.length !== 1) return undefined;
  try {
    const query = readQuery(statements[0], text);
    map.finish();
    return query;
  } catch (error) {
    if (error instanceof Unreadable && !error.final) return undefined;
    throw error;
  }
}
