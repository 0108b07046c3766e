import type { LogEntry } from "../../source/logs/entry.ts";
import type { Message } from "../../source/logs/format.ts";
import { Recent } from "../../source/logs/recent.ts";

const DURATION = /^duration: (\d+(?:\.\d+)?) ms(?: {2}|$)/;
/** A prepared statement's name may hold colons, as in `execute tasks:list: SELECT`. */
const STEP = /^(?:statement|(execute fetch from|execute|parse|bind) .*?):(?:\s|$)/;
const QUERY_TEXT = /^plan:\nQuery Text: /;
const END_OF_QUERY_TEXT = /^Query Parameters: |^\S.* \((?:cost=\d|actual )/m;
const JSON_QUERY_TEXT = /^plan:\n\{\n\s*"Query Text": (".*"),$/m;
/** The context of an error in a bind, before which the statement was not logged. */
const IN_BIND = /^(?:unnamed portal|portal ".*") parameter \$/m;
/** The context of a message that a function wrote, which may say anything. */
const IN_RAISE = /^PL\/pgSQL function .* at RAISE$/m;
/** The detail of an EXECUTE, which is the whole text that held the PREPARE. */
export const PREPARED = "prepare: ";
/** Where the log does not tell sessions apart, an echo is looked for among this many statements. */
const UNKNOWN_SESSIONS = 16;

export function isFailure(severity: string | undefined): boolean {
  return severity === "ERROR" || severity === "FATAL" || severity === "PANIC";
}

export function failedInBind(context: string | undefined): boolean {
  return IN_BIND.test(context ?? "");
}

export function isRaised(context: string | undefined): boolean {
  return context !== undefined && IN_RAISE.test(context);
}

/** Whether the text is certainly one statement, which starts so. */
function isOnly(start: RegExp, sql: string): boolean {
  return start.test(sql) && !/;\s*\S/.test(sql);
}

/** Like a parse, a PREPARE runs nothing. */
function isPrepare(sql: string): boolean {
  return isOnly(/^\s*prepare\s(?!\s*transaction\b)/i, sql);
}

function explainedQuery(plan: string): string | undefined {
  const quoted = JSON_QUERY_TEXT.exec(plan)?.[1];
  if (quoted) return (parseJson(quoted) as string | undefined) ?? "";
  if (!QUERY_TEXT.test(plan)) return undefined;
  const text = plan.replace(QUERY_TEXT, "");
  return text.slice(0, Math.max(0, text.search(END_OF_QUERY_TEXT) - 1));
}

/** Undefined if it is damaged. The parser's errors quote the text, so they go no further. */
export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

interface Statement extends Pick<LogEntry, "line" | "sql"> {
  readonly isCut: boolean;
  /** The EXECUTE that ran it, which is what an error repeats. */
  readonly sent?: string | undefined;
}

/** A run that is counted, and what the log has said of it since. */
interface Run extends Statement {
  hasEnded: boolean;
  isTimed: boolean;
  isExplained: boolean;
  /** A plan with the same text is that of a later EXECUTE. */
  isPrepare?: boolean;
}

/**
 * Counts each run once, however many messages show it. log_statement writes before a run, and a duration follows it,
 * with the text only if log_statement did not give that. auto_explain writes before or after the duration.
 * A session is "" where the log does not name it.
 */
export class Sessions {
  private readonly latest = new Recent<Run>();
  private readonly onEntry: (entry: LogEntry) => void;
  private turn = 0;

  constructor(onEntry: (entry: LogEntry) => void) {
    this.onEntry = onEntry;
  }

  /** A message of the severity LOG. */
  log(session: string, { line, text, isCut }: Message, detail?: string): void {
    const duration = DURATION.exec(text);
    const milliseconds = duration ? Number(duration[1]) : undefined;
    const rest = duration ? text.slice(duration[0].length) : text;
    const step = STEP.exec(rest);
    if (step) {
      const statement = { line, sql: rest.slice(step[0].length), isCut };
      if (step[1] === "parse" || step[1] === "bind") this.emit(statement, 0, milliseconds);
      else if (detail?.startsWith(PREPARED)) this.executePrepared(session, statement, detail, milliseconds);
      else if (isPrepare(statement.sql)) this.prepare(session, statement, milliseconds);
      else this.execute(session, statement, step[1] === "execute fetch from" ? 0 : 1, milliseconds);
    } else if (milliseconds === undefined) {
      return;
    } else if (rest === "") {
      this.end(session, milliseconds);
    } else {
      const sql = explainedQuery(rest);
      if (sql) this.explain(session, { line, sql, isCut: false }, milliseconds);
      else if (sql === "" || isCut) this.lose(line);
    }
  }

  /** The statement that is shown with another message. One that only drew a warning may be shown any number of times. */
  echo(session: string, { line, text, isCut }: Message, hasFailed: boolean): void {
    const statement = { line, sql: text, isCut };
    if (!hasFailed) return this.emit(statement, 0);
    const logged = this.find(session, (run) => !run.hasEnded && !run.isExplained && (run.sent ?? run.sql) === text);
    if (logged) logged.hasEnded = true;
    this.emit(statement, logged ? 0 : 1);
  }

  /** What the session ran last has ended. */
  end(session: string, milliseconds?: number): void {
    const run = this.find(session, ({ hasEnded }) => !hasEnded);
    if (!run) return;
    run.hasEnded = true;
    if (milliseconds !== undefined) this.time(run, milliseconds);
  }

  /** A record that may have held a statement. */
  lose(line: number): void {
    this.emit({ line, sql: "", isCut: true }, 1);
  }

  private prepare(session: string, statement: Statement, milliseconds: number | undefined): void {
    const run = this.begin(session, statement, 0, milliseconds);
    run.hasEnded = milliseconds !== undefined;
    run.isPrepare = true;
  }

  /** The log may lack the PREPARE itself, as a log of slow statements does. */
  private executePrepared(session: string, call: Statement, detail: string, milliseconds: number | undefined): void {
    const prepared = { ...call, sql: detail.slice(PREPARED.length), sent: call.sql };
    if (isOnly(/^\s*execute\s/i, call.sql) && isPrepare(prepared.sql))
      return this.execute(session, prepared, 1, milliseconds);
    this.execute(session, call, 1, milliseconds);
    this.emit(prepared, 0);
  }

  private execute(session: string, statement: Statement, runs: number, milliseconds: number | undefined): void {
    const explained =
      milliseconds !== undefined &&
      this.find(session, (run) => run.isExplained && !run.hasEnded && run.sql === statement.sql);
    if (explained) explained.hasEnded = true;
    else this.begin(session, statement, runs, milliseconds).hasEnded = milliseconds !== undefined;
  }

  private explain(session: string, statement: Statement, milliseconds: number): void {
    const logged = this.find(session, (run) => !run.isExplained && !run.isPrepare && run.sql === statement.sql);
    const run = logged ?? this.begin(session, statement, 1, milliseconds);
    run.isExplained = true;
    this.time(run, milliseconds);
  }

  private begin(session: string, statement: Statement, runs: number, milliseconds: number | undefined): Run {
    const { line, sql, isCut, sent } = statement;
    const run = { line, sql, isCut, sent, hasEnded: false, isTimed: milliseconds !== undefined, isExplained: false };
    this.latest.set(session || `?${++this.turn % UNKNOWN_SESSIONS}`, run);
    this.emit(statement, runs, milliseconds);
    return run;
  }

  private time(run: Run, milliseconds: number): void {
    if (!run.isTimed && !run.isCut) this.emit(run, 0, milliseconds);
    run.isTimed = true;
  }

  private find(session: string, matches: (run: Run) => boolean): Run | undefined {
    const candidates = session ? 1 : Math.min(this.turn, UNKNOWN_SESSIONS);
    for (let back = 0; back < candidates; back++) {
      const run = this.latest.get(session || `?${(this.turn - back) % UNKNOWN_SESSIONS}`);
      if (run && matches(run)) return run;
    }
    return undefined;
  }

  private emit({ line, sql, isCut }: Statement, runs: number, milliseconds?: number): void {
    if (sql !== "" || isCut) this.onEntry({ line, sql, runs, milliseconds, isCut, dialect: "postgresql" });
  }
}
