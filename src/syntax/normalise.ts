import type { Dialect } from "./dialect.ts";
import { tokenize } from "./lexer/lexer.ts";

/** The statement's tokens alone, so that layout, comments and letter case make no difference. */
export function normalise(sql: string, dialect: Dialect | undefined): string {
  return tokenize(sql, { dialect })
    .map(({ kind, key, text }) => (kind === "string" ? `'${text.replace(/\r\n?/g, "\n")}'` : key || text.toLowerCase()))
    .join(" ");
}
