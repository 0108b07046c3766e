import type { LogEntry } from "../../source/logs/entry.ts";
import type { Message } from "../../source/logs/format.ts";
import { Recent } from "../../source/logs/recent.ts";

const DURATION = /^duration: (\d+(?:\.\d+)?) ms(?: {2}|$)/;
/** A prepared statement's name may hold colons, as in `execute tasks:list: SELECT`. */
const STEP = /^(?:statement|(execute fetch from|execute|parse|bind) .*?):(?: |$)/;
const QUERY_TEXT = /^plan:\nQuery Text: /;
const END_OF_QUERY_TEXT = /^Query Parameters: |^\S.* \((?:cost=\d|actual )/m;
const JSON_QUERY_TEXT = /^plan:\n\{\n\s*"Query Text": (".*"),$/m;
/** The context of an error in a bind, before which the statement was not logged. */
const IN_BIND = /^(?:unnamed portal|portal ".*") parameter \$/m;
/** Where the log does not tell sessions apart, an echo is looked for among this many statements. */
const UNKNOWN_SESSIONS = 16;

export function isFailure(severity: string | undefined): boolean {
  return severity === "ERROR" || severity === "FATAL" || severity === "PANIC";
}

export function failedInBind(context: string | undefined): boolean {
  return IN_BIND.test(context ?? "");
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

/** A run that is counted, and that a later message may show again. */
interface Run extends Pick<LogEntry, "line" | "sql"> {
  readonly isCut: boolean;
  /** It was logged by auto_explain, with its time. */
  readonly isTimed: boolean;
}

/** Counts each run once, however many messages show it. A session is "" where the log does not name it. */
export class Sessions {
  private readonly running = new Recent<Run>();
  private readonly onEntry: (entry: LogEntry) => void;
  private turn = 0;

  constructor(onEntry: (entry: LogEntry) => void) {
    this.onEntry = onEntry;
  }

  /** A message of the severity LOG. */
  log(session: string, { line, text, isCut }: Message): void {
    const duration = DURATION.exec(text);
    const milliseconds = duration ? Number(duration[1]) : undefined;
    const rest = duration ? text.slice(duration[0].length) : text;
    const step = STEP.exec(rest);
    if (step) {
      const run = { line, sql: rest.slice(step[0].length), isCut, isTimed: false };
      if (step[1] === "parse" || step[1] === "bind") this.emit(run, 0, milliseconds);
      else this.execute(session, run, step[1] === "execute fetch from" ? 0 : 1, milliseconds);
    } else if (duration && rest === "") {
      const run = this.take(session);
      if (run && !run.isTimed) this.emit(run, 0, milliseconds);
    } else if (duration) {
      const sql = explainedQuery(rest);
      if (sql !== undefined) this.explain(session, { line, sql, isCut: sql === "", isTimed: true }, milliseconds);
    }
  }

  /** The statement that is shown with another message. One that only drew a warning may be shown any number of times. */
  echo(session: string, { line, text, isCut }: Message, hasFailed: boolean): void {
    const isNewRun = hasFailed && this.take(session, text)?.isTimed !== false;
    this.emit({ line, sql: text, isCut, isTimed: false }, isNewRun ? 1 : 0);
  }

  /** What the session ran last has ended. */
  forget(session: string): void {
    this.take(session);
  }

  /** A record that may have held a statement. */
  lose(line: number): void {
    this.emit({ line, sql: "", isCut: true, isTimed: false }, 1);
  }

  /** log_statement writes before a run, with no time. log_min_duration_statement writes after it, unless the other did. */
  private execute(session: string, run: Run, runs: number, milliseconds: number | undefined): void {
    if (milliseconds === undefined) this.remember(session, run);
    else if (this.take(session, run.sql)?.isTimed) return;
    this.emit(run, runs, milliseconds);
  }

  private explain(session: string, run: Run, milliseconds: number | undefined): void {
    const logged = this.take(session, run.sql);
    this.remember(session, run);
    this.emit(run, logged?.isTimed === false ? 0 : 1, milliseconds);
  }

  private remember(session: string, run: Run): void {
    this.running.set(session || `?${++this.turn % UNKNOWN_SESSIONS}`, run);
  }

  private take(session: string, sql?: string): Run | undefined {
    const candidates = session ? 1 : Math.min(this.turn, UNKNOWN_SESSIONS);
    for (let back = 0; back < candidates; back++) {
      const key = session || `?${(this.turn - back) % UNKNOWN_SESSIONS}`;
      const run = this.running.get(key);
      if (!run || (sql !== undefined && run.sql !== sql)) continue;
      this.running.delete(key);
      return run;
    }
    return undefined;
  }

  private emit({ line, sql, isCut }: Run, runs: number, milliseconds?: number): void {
    if (sql !== "" || isCut) this.onEntry({ line, sql, runs, milliseconds, isCut, dialect: "postgresql" });
  }
}
