import { nest } from "../../src/syntax/lexer/brackets.ts";
import { tokenize } from "../../src/syntax/lexer/lexer.ts";
import { startEngine } from "../../src/syntax/libpg-query/engine.ts";
import { parseWithLibpgQuery } from "../../src/syntax/libpg-query/index.ts";
import { parseWithNodeSqlParser } from "../../src/syntax/node-sql-parser/index.ts";

await startEngine();

export const byLibpgQuery = (sql, dialect) => parseWithLibpgQuery(nest(tokenize(sql, { dialect })), dialect);
export const byNodeSqlParser = (sql, dialect) =>
  parseWithNodeSqlParser(nest(tokenize(sql, { dialect })), dialect, dialect);
