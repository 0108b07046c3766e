import type { Token } from "../lexer/token.ts";

const PROMPT = /(?:[\w-]{1,63}=[*!]?[#>]|mysql>|sqlite>|MariaDB \[[\w()]*\]>)(?=\s)/y;
const CONTINUATION = /(?:[\w-]{1,63}[-(][*!]?[#>]|->|\.\.\.>)(?=\s)/y;
const PROMPT_OR_SEMICOLON = new RegExp(String.raw`^${PROMPT.source}|;[ \t]*$`, "gm");

function endOfMatch(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
}

/** The prompt of psql, mysql or sqlite3 at an offset, as a token that says why no database would take it. */
export function promptAt(text: string, start: number): Token | undefined {
  const end = endOfMatch(PROMPT, text, start);
  if (end === undefined) return undefined;
  return { kind: "invalid", text: `"${text.slice(start, end)}" is a client's prompt, not SQL`, key: "", start, end };
}

/** Where the prompt before a statement's later line ends. */
export function endOfContinuation(text: string, start: number): number | undefined {
  return endOfMatch(CONTINUATION, text, start);
}

/** Where the client's answer to a statement ends: at the next prompt, unless more SQL may come first. */
export function endOfAnswer(text: string, start: number): number {
  PROMPT_OR_SEMICOLON.lastIndex = start;
  const found = PROMPT_OR_SEMICOLON.exec(text);
  const end = found?.index ?? text.length;
  const mayHoldSql = found?.[0].startsWith(";") || /\b(from|set|into)\b/i.test(text.slice(start, end));
  return mayHoldSql ? start : end;
}
