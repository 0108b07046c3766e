import type { Message } from "../../source/logs/format.ts";
import type { Logger } from "../logger.ts";
import { isClause, isFromRunner, startsWithVerb } from "./sql-or-prose.ts";
import { StatementLines } from "./statement-lines.ts";

/** How many lines that do not look like SQL may come before a suffix or a sequel shows that they are. */
const MAX_DOUBTFUL = 200;

/**
 * Tells a statement's lines from the output after it. Nothing marks them, so a line that may be either is held in
 * doubt: it is SQL only if the logger's suffix or sequel follows.
 */
export class LoggedStatement {
  /** What the first line gives to the message. */
  readonly first: string;
  milliseconds: number | undefined;
  hasSequel = false;
  private readonly logger: Logger;
  private readonly lines = new StatementLines();
  /** How much of the message's text has been read, and how much of that is surely SQL. */
  private length = -1;
  private sqlLength = 0;
  private doubtful = 0;
  private isSqlOver = false;
  private hasSuffix = false;
  private isUnfinished = true;

  constructor(logger: Logger, first: string) {
    this.logger = logger;
    this.first = this.read(first, true);
  }

  /** Whether the next line belongs to it, whatever that line looks like. */
  get needsMore(): boolean {
    return !this.isSqlOver && this.doubtful === 0 && this.lines.isInQuote;
  }

  /** Gives what the line adds to the message, or undefined if it ends the message. */
  add(line: string): string | undefined {
    if (this.needsMore) return this.read(line, true);
    if (isFromRunner(line)) this.isSqlOver = true;
    if (this.isSqlOver) return this.logger.sequel && !this.hasSequel && ++this.doubtful < MAX_DOUBTFUL ? "" : undefined;
    if (line.trim() === "") return this.read(line, false);
    if (this.doubtful === 0 && this.lines.takes(line)) return this.read(line, true);
    // A clause after a line that was not understood: to stop before that line would lint half a statement.
    if (this.doubtful === 1 && isClause(line)) this.isUnfinished = true;
    return ++this.doubtful < MAX_DOUBTFUL ? this.read(line, false) : undefined;
  }

  /** The same, for a line that the logger's margin shows to be SQL, of this statement or of the next. */
  addMarked(line: string): string | undefined {
    return !this.isUnfinished && startsWithVerb(line) ? undefined : this.read(line, true);
  }

  /** Whether a line may still be a part of values that nothing ends but a stack trace. */
  takesAsValues(line: string): boolean {
    return this.hasSuffix && !isFromRunner(line) && ++this.doubtful < MAX_DOUBTFUL;
  }

  addSequel(line: string): void {
    if (!this.isSqlOver) this.confirm(this.length);
    this.isSqlOver = this.hasSequel = true;
    this.readTime(line);
  }

  sqlOf({ text, isCut }: Message): { sql: string; isCut: boolean } {
    const lacksEnd = isCut && text.length < this.sqlLength + (this.hasSuffix ? 0 : 1);
    return { sql: text.slice(0, this.sqlLength).trimEnd(), isCut: lacksEnd || this.isUnfinished };
  }

  private read(line: string, isSql: boolean): string {
    const stops = this.logger.suffix ? [...line.matchAll(this.logger.suffix)].map(({ index }) => index) : [];
    const end = this.lines.read(line, stops);
    const text = line.slice(0, end);
    this.length += 1 + text.length;
    if (isSql || end !== undefined) this.confirm(this.length);
    if (end === undefined) return text;
    this.isSqlOver = this.hasSuffix = true;
    this.readTime(line.slice(end));
    return text;
  }

  private confirm(length: number): void {
    this.sqlLength = length;
    this.isUnfinished = this.lines.isUnfinished;
  }

  private readTime(text: string): void {
    const time = this.logger.time?.exec(text)?.[1];
    if (time) this.milliseconds = Number(time);
  }
}
