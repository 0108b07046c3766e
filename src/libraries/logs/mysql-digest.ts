import type { LogEntry } from "../../source/logs/entry.ts";
import type { LogFormat } from "../../source/logs/format.ts";
import { tableFormat } from "../../source/logs/table.ts";
import { words } from "../../syntax/lexer/token.ts";
import { withoutOwnSettings } from "./mysql-logs.ts";

/** Each match is one token as the server stores it. A list of values, or of rows, is one. */
const TOKEN = /`(?:[^`]|``)*`|\((?:\.\.\.|\?)\)(?: \/\* , \.\.\. \*\/)?|\?, \.\.\.|\([a-z_]+\)|[(),@]|[^\s(),`@]+/g;
const VALUES = "?, ...";
const ROW = /^\((\.\.\.|\?)\)/;

/** The server prints a keyword by the last of its spellings, even where it is a name. */
const SPELLINGS = new Map([
  ["DISTINCTROW", "DISTINCT"],
  ["SYSTEM_USER", "USER"],
  ["VARCHARACTER", "VARCHAR"],
  ["(_charset)", ""],
]);
const WITHOUT_BRACKETS = new Map([
  ["NOW", "CURRENT_TIMESTAMP"],
  ["CURDATE", "CURRENT_DATE"],
  ["CURTIME", "CURRENT_TIME"],
]);
/** After these, a name with brackets is a table with its columns, and no function. */
const BEFORE_TABLE = words("INTO INSERT IGNORE REPLACE TABLE EXISTS VIEW REFERENCES KEY INDEX WITH RECURSIVE AS .");
/** What may stand between two lists that are equally long, as in `(a, b) VALUES (...)` and `(a, b) IN ((...))`. */
const BETWEEN_ROWS = words("VALUES VALUE ROW IN NOT = != < <= > >= <=> , (");
const SPACED = words("SELECT FROM JOIN ON USING WHERE HAVING AND OR NOT IN EXISTS AS VALUES UNION ALL OVER");

/** max_digest_length is this many bytes, or is raised to a multiple. */
const LIMIT = 1024;
const LONGEST_NAME = 64;
const [TOKEN_BYTES, NAME_BYTES] = [2, 4];

/** Few servers mark a cut. They stop at the first token that does not fit, so a text near the limit may be cut. */
function mayBeCut(tokens: readonly string[]): boolean {
  let size = 0;
  for (const token of tokens) size += token[0] === "`" ? NAME_BYTES + Buffer.byteLength(token) - 2 : TOKEN_BYTES;
  const room = (LIMIT - (size % LIMIT)) % LIMIT;
  return tokens.at(-1) === "..." || room < NAME_BYTES + LONGEST_NAME;
}

function respell(token: string, before = "", after = ""): string {
  const isCalled = after.startsWith("(");
  if (before === "@" && token === "?") return "variable";
  if (/^`[a-z_]\w*`$/i.test(token) && (before === "@" || (isCalled && !BEFORE_TABLE.has(before))))
    return token.slice(1, -1);
  const keyword = SPELLINGS.get(token) ?? (isCalled ? undefined : WITHOUT_BRACKETS.get(token));
  return keyword ?? token.replace(/^SQL_TSI_/, "").replace(/^\([a-z_]+\)$/, "?");
}

function ungrouped(token: string): string[] {
  const row = ROW.exec(token)?.[1];
  return row ? ["(", row === "?" ? "?" : VALUES, ")"] : [token];
}

/** Writes out each list of values, as long as the list of columns that it goes with. */
function fillLists(tokens: readonly string[]): string[] {
  const filled = tokens.map((token) => (token === VALUES ? "?, ?" : token));
  const groups: { width: number; readonly wanted: number; listAt?: number }[] = [];
  let wanted = 0;
  for (const [index, token] of tokens.entries()) {
    const group = groups.at(-1);
    if (token === "(") groups.push({ width: 1, wanted });
    if (group && (token === "," || token === VALUES)) group.width++;
    if (group && token === VALUES) group.listAt = index;
    if (!BETWEEN_ROWS.has(token)) wanted = 0;
    if (!group || token !== ")") continue;
    const missing = Math.max(0, Math.min(group.wanted, LIMIT) - group.width);
    if (group.listAt !== undefined) filled[group.listAt] = `?, ?${", ?".repeat(missing)}`;
    wanted = group.width + (group.listAt === undefined ? 0 : missing);
    groups.pop();
  }
  return filled;
}

function isGlued(before: string | undefined, token: string): boolean {
  if (before === undefined || /^[@.(]$/.test(before) || /^[.,)]$/.test(token)) return true;
  // With a space before its bracket, COUNT is no function to MySQL.
  return token === "(" && /^\w+$/.test(before) && !SPACED.has(before);
}

function readDigest(text: string): Pick<LogEntry, "sql" | "isCut"> {
  const tokens = text.match(TOKEN) ?? [];
  // When the table is full, one row with no text counts all the other statements.
  if (/^(?:NULL|\\N|)$/.test(text.trim())) return { sql: "", isCut: true };
  const spelled = tokens.map((token, index) => respell(token, tokens[index - 1], tokens[index + 1]));
  const parts = fillLists(spelled.filter(Boolean).flatMap(ungrouped));
  const sql = parts.map((token, index) => (isGlued(parts[index - 1], token) ? token : ` ${token}`)).join("");
  return { sql: withoutOwnSettings(sql), isCut: mayBeCut(tokens) };
}

const QUERY = "SELECT * FROM performance_schema.events_statements_summary_by_digest";
const PICOSECOND = 1e-9;

function digestTable(syntax: "tsv" | "csv", howToEnable: string): LogFormat {
  return tableFormat({
    name: `MySQL or MariaDB digests as ${syntax.toUpperCase()}`,
    howToEnable,
    dialect: "mysql",
    syntax,
    text: "digest_text",
    count: "count_star",
    time: { sum_timer_wait: PICOSECOND },
    statement: readDigest,
  });
}

export const mysqlDigestTsv = digestTable("tsv", `mysql -B -e '${QUERY}'`);
export const mysqlDigestCsv = digestTable("csv", "export the same query with its header");
