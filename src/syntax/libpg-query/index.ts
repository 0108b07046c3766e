import type { Query } from "../ast.ts";
import type { Dialect } from "../dialect.ts";
import type { Tokens } from "../lexer/token.ts";
import { TokenMap } from "../token-map.ts";
import { Unreadable } from "../unreadable.ts";
import { runEngine } from "./engine.ts";
import { readQuery } from "./query.ts";
import { Rendering } from "./rendering.ts";

/** Reads a query with PostgreSQL's own grammar, or returns why the grammar rejects it. */
export function parseWithLibpgQuery(tokens: Tokens, dialect: Dialect | undefined): Query | Unreadable {
  const map = new TokenMap(tokens, dialect);
  const text = new Rendering(map);
  const parsed = runEngine(text.sql);
  if ("node" in parsed) {
    const query = readQuery(parsed.node, text);
    map.finish();
    return query;
  }
  const token = map.at(text.index(parsed.rejectedAt));
  if (parsed.message.endsWith("end of input")) return new Unreadable("it ends too soon", token);
  const reason = parsed.message.replace(/ at or near ".*"$/s, "");
  return new Unreadable(
    `${reason} at "${token.text.slice(0, 40)}"`,
    token.inner ? { start: token.start, end: token.start + 1 } : token,
  );
}
