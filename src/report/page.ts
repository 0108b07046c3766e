import type { ChalkInstance } from "chalk";

const FENCE = /^```.*\n/m;
const LINK = /\[([^\]]+)\]\(([^)]+)\)/g;

/** A link to another page of the manual leads nowhere outside it, so only its words are kept. */
export function withoutLocalLinks(page: string): string {
  return page.replace(LINK, (link, words: string, target: string) => (target.startsWith("https:") ? link : words));
}

function inline(text: string, colors: ChalkInstance): string {
  return text
    .replace(LINK, "$1 ($2)")
    .replace(/\*\*([^*`]+)\*\*/g, (_, words: string) => colors.bold(words))
    .replace(/`([^`]+)`/g, (quoted, code: string) => (colors.level > 0 ? colors.cyan(code) : quoted));
}

/** Cells are often too long for columns, so each row becomes an item of a list. */
function rowsAsList(table: string): string {
  const [, , ...rows] = table.trimEnd().split("\n");
  const cellsOf = (row: string): string[] => row.slice(2, -2).split(" | ");
  return rows.map((row) => `- ${cellsOf(row).join(": ").replaceAll("\\|", "|")}\n`).join("");
}

function prose(text: string, colors: ChalkInstance): string {
  return inline(withoutLocalLinks(text).replace(/(?:^\|.*\n)+/gm, rowsAsList), colors)
    .replace(/^# (.*)/gm, (_, title: string) => colors.bold.underline(title))
    .replace(/^#+ (.*)/gm, (_, title: string) => colors.bold(title.toUpperCase()));
}

/** A page of the manual, which uses little of Markdown, as text for a terminal. */
export function forTerminal(page: string, colors: ChalkInstance): string {
  const parts = page.replaceAll("\r\n", "\n").split(FENCE);
  const code = (text: string): string => text.replace(/^.+/gm, (line) => `    ${colors.green(line)}`);
  return parts.map((text, index) => (index % 2 === 0 ? prose(text, colors) : code(text))).join("");
}
