import type { LogEntry } from "../../source/logs/entry.ts";
import type { LogFormat, Message } from "../../source/logs/format.ts";
import { Recent } from "../../source/logs/recent.ts";
import type { Dialect } from "../../syntax/dialect.ts";

const ISO_TIME = String.raw`\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[+-]\d\d:\d\d)`;
const SHORT_TIME = String.raw`\d{6} [ \d]\d:\d\d:\d\d`;
/** MariaDB leaves the time out while it stays the same. */
const COMMAND = new RegExp(String.raw`^(?:${ISO_TIME}|${SHORT_TIME}|\t\t)\s*\d+ ([A-Z][A-Za-z_ ]{2,24}?)(?:\t|$)`);
const QUERY_TIME = /^# Query_time: (\d+(?:\.\d+)?) /;
const BANNER = /^\S.{0,200}, Version: \d.* started with:$/;

/** In a container, all of a server's logs may go to one stream. */
const SERVER_LINES = [
  COMMAND,
  QUERY_TIME,
  BANNER,
  new RegExp(`^# Time: (?:${ISO_TIME}|${SHORT_TIME})`),
  /^# User@Host: /,
  /^\d{4}-\d\d-\d\d[T ][ \d]\d:\S+ \d+ \[(?:Note|Warning|ERROR|System)\] /,
];

/** The server logs the text that these run as an entry of its own. */
const RUNS_TEXT = /^\s*(?:prepare\s+\S+\s+from|execute)\s/i;
const STRING = /'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'/g;
const VALUE = /(?:\b(?:timestamp|date|time|_\w+|x) ?)?\?|-?\b\d[\d.]*(?:e[+-]?\d+)?|\bnull\b/gi;
/** MariaDB's way to set variables for one statement. */
const OWN_SETTINGS = /^\s*set\s+statement\s[^;]{1,500}?\sfor\s+/i;

const RUNS_OF_COMMAND = new Map([
  ["Query", 1],
  ["Execute", 1],
  ["Prepare", 0],
]);

function runsText(sql: string): boolean {
  return RUNS_TEXT.test(sql) && !sql.replace(STRING, "").includes(";");
}

export function withoutOwnSettings(sql: string): string {
  return sql.replace(OWN_SETTINGS, "");
}

/** Equal for a prepared statement and its runs. */
function templateOf(sql: string): string {
  return sql.replace(STRING, "?").replace(VALUE, "?");
}

/** Nothing marks a statement's later lines, so it goes on until the server writes again. */
function continues(line: string): string | undefined {
  return SERVER_LINES.some((pattern) => pattern.test(line)) ? undefined : line;
}

/** Where an entry's text starts on its first line, and how the whole of it is read. */
type Start = (line: string) => { text: string; read: (message: Message) => LogEntry | undefined } | undefined;

function serverLog(open: () => Start): LogFormat["open"] {
  return (emit) => {
    const start = open();
    let dialect: Dialect = "mysql";
    return (line) => {
      if (BANNER.test(line)) dialect = line.includes("MariaDB") ? "mariadb" : "mysql";
      const found = start(line);
      if (!found) return undefined;
      const close = (message: Message): void => {
        const entry = found.read(message);
        if (entry && !runsText(entry.sql)) emit({ ...entry, sql: withoutOwnSettings(entry.sql), dialect });
      };
      return { text: found.text, continues, close };
    };
  };
}

function openCommands(): Start {
  const prepared = new Recent<{ sql: string }>();

  /** An Execute has its values written in, and a NULL among them would read as a part of the statement. */
  function asWritten(command: string, sql: string): string {
    if (command === "Prepare") prepared.set(templateOf(sql), { sql });
    return (command === "Execute" && sql.includes("NULL") && prepared.get(templateOf(sql))?.sql) || sql;
  }

  return (first) => {
    const [head, command = ""] = COMMAND.exec(first) ?? [];
    if (!head) return undefined;
    const runs = RUNS_OF_COMMAND.get(command);
    return {
      text: first.slice(head.length),
      read: ({ line, text, isCut }) =>
        runs === undefined ? undefined : { line, sql: asWritten(command, text), runs, isCut },
    };
  };
}

export const mysqlGeneralLog: LogFormat = {
  name: "MySQL or MariaDB general log",
  howToEnable: "SET GLOBAL general_log = ON",
  open: serverLog(openCommands),
};

/** What the server writes between an entry's figures and its statement. */
const PREAMBLE = /^(?:#[^\n]*\n)*(?:use [^\n]*;\n(?=[^]))?(?:SET (?:\w+=\d+,)*timestamp=[\d.]+;(?:\n|$))?/;
const NO_STATEMENT = /^(?:# administrator command: |throttle: +\d)/;

function slowEntry({ line, text, isCut }: Message, milliseconds: number): LogEntry | undefined {
  const preamble = PREAMBLE.exec(text)?.[0] ?? "";
  const statement = text.slice(preamble.length).trimEnd();
  if (NO_STATEMENT.test(statement)) return undefined;
  // The server adds a semicolon to every statement.
  const isWhole = statement.endsWith(";");
  return {
    line: line + preamble.split("\n").length - 1,
    sql: isWhole ? statement.slice(0, -1) : statement,
    runs: 1,
    milliseconds,
    isCut: isCut || !isWhole,
  };
}

export const mysqlSlowLog: LogFormat = {
  name: "MySQL or MariaDB slow log",
  howToEnable: "SET GLOBAL slow_query_log = ON, long_query_time = 0",
  open: serverLog(() => (first) => {
    const seconds = QUERY_TIME.exec(first)?.[1];
    return seconds ? { text: first, read: (message) => slowEntry(message, Number(seconds) * 1000) } : undefined;
  }),
};
