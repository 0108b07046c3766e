import { csvContinuation, csvFields } from "../../source/logs/csv.ts";
import type { LogFormat, Message } from "../../source/logs/format.ts";
import { tableFormat } from "../../source/logs/table.ts";
import { failedInBind, isFailure, isRaised, parseJson, Sessions } from "./postgresql-sessions.ts";

/** What csvlog and jsonlog both hold, by jsonlog's names. */
type LogRecord = Readonly<
  Partial<Record<"session_id" | "error_severity" | "message" | "detail" | "context" | "statement", string | undefined>>
>;

/** A record that can be read is whole, even with no line break after it. */
function readRecord(sessions: Sessions, line: number, record: LogRecord | undefined): void {
  if (!record) return sessions.lose(line);
  const { session_id: session = "", error_severity: severity, message = "", detail, context, statement } = record;
  if (severity === "LOG" && !isRaised(context)) sessions.log(session, { line, text: message, isCut: false }, detail);
  if (!statement) return;
  if (failedInBind(context)) sessions.end(session);
  sessions.echo(session, { line, text: statement, isCut: false }, isFailure(severity));
}

const CSV_TIME = /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3} [\w+:-]+,/;
const CSV_SESSION = /,[\da-f]+\.[\da-f]+,\d+,/;
/** Each version has added its columns at the end. */
const FEWEST_COLUMNS = 23;

function startsCsvRecord(line: string): boolean {
  return CSV_TIME.test(line) && CSV_SESSION.test(line);
}

const QUOTED = '"[^"]*(?:""[^"]*)*"';
const FIELD = `(?:${QUOTED}|[^",\\n]*)`;
/** A message with at most a detail. Nearly every record is one, and the CSV parser takes several times as long. */
const PLAIN_RECORD = new RegExp(
  [
    `^(?:${FIELD},){5}([\\da-f.]+)`, // the session
    `(?:${FIELD},){5}LOG,00000`,
    `(${QUOTED})`, // the message
    `(${QUOTED})?`, // the detail
    `,{5}(?:${FIELD},){2,}${FIELD}$`, // no hint, context or statement
  ].join(),
);

function unquoted(field = '""'): string {
  return field.slice(1, -1).replaceAll('""', '"');
}

function csvRecord(text: string): LogRecord | undefined {
  const [isPlain, session, message, detail] = PLAIN_RECORD.exec(text) ?? [];
  if (isPlain)
    return { session_id: session, error_severity: "LOG", message: unquoted(message), detail: unquoted(detail) };
  const row = csvFields(text);
  if (!row || row.length < FEWEST_COLUMNS) return undefined;
  return {
    session_id: row[5],
    error_severity: row[11],
    message: row[13],
    detail: row[14],
    context: row[18],
    statement: row[19],
  };
}

export const postgresqlCsvlog: LogFormat = {
  name: "PostgreSQL csvlog",
  howToEnable: "as for the PostgreSQL log, with logging_collector = on and log_destination = 'csvlog'",
  open(emit) {
    const sessions = new Sessions(emit);
    const close = ({ line, text }: Message): void => readRecord(sessions, line, csvRecord(text));
    return (line) =>
      startsCsvRecord(line) ? { text: line, continues: csvContinuation(line, startsCsvRecord), close } : undefined;
  },
};

/** Other loggers start with a timestamp too. A record may be cut off before the key that tells it from theirs. */
function isJsonRecord(text: string): boolean {
  return text.includes('"error_severity":"') || (!text.endsWith("}") && /^\{"timestamp":"[\d-]+ [\d:.]+ \w/.test(text));
}

function jsonRecord(text: string): LogRecord | undefined {
  const record = parseJson(text) as Record<string, unknown> | undefined;
  if (!record) return undefined;
  const field = (name: string): string | undefined => (typeof record[name] === "string" ? record[name] : undefined);
  return {
    session_id: field("session_id"),
    error_severity: field("error_severity"),
    message: field("message"),
    detail: field("detail"),
    context: field("context"),
    statement: field("statement"),
  };
}

export const postgresqlJsonlog: LogFormat = {
  name: "PostgreSQL jsonlog",
  howToEnable: "as for the PostgreSQL log, with logging_collector = on and log_destination = 'jsonlog'",
  open(emit) {
    const sessions = new Sessions(emit);
    const close = ({ line, text }: Message): void => readRecord(sessions, line, jsonRecord(text));
    return (line) => {
      const start = line.indexOf('{"timestamp":"');
      return start >= 0 && isJsonRecord(line.slice(start)) ? { text: line.slice(start), close } : undefined;
    };
  },
};

export const pgStatStatements = tableFormat({
  name: "pg_stat_statements",
  howToEnable: "psql --csv -c 'SELECT * FROM pg_stat_statements'",
  dialect: "postgresql",
  syntax: "csv",
  text: "query",
  count: "calls",
  time: { total_exec_time: 1, total_time: 1 },
  // Another role's statement ran, but cannot be seen.
  statement: (sql) => (sql === "<insufficient privilege>" || sql === "" ? { sql: "", isCut: true } : { sql }),
});
