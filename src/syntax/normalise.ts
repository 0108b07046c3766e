import type { Dialect } from "./dialect.ts";
import { Lexer } from "./lexer/lexer.ts";
import { withoutStandIns } from "./lexer/stand-ins.ts";

/** Enough to tell any two written queries apart, without holding every row of a dump. */
const MAX_TOKENS = 20_000;

/** The statement's tokens alone, so that layout, comments and letter case make no difference. */
export function normalise(sql: string, dialect: Dialect | undefined): string {
  const lexer = new Lexer(withoutStandIns(sql), { dialect, isForIds: true });
  const parts: string[] = [];
  for (let token; parts.length < MAX_TOKENS && (token = lexer.next());) {
    const { kind, key, text } = token;
    parts.push(kind === "string" ? `'${text.replace(/\r\n?/g, "\n")}'` : key || text.toLowerCase());
  }
  return parts.join(" ");
}
