import type { Dialect } from "../../syntax/dialect.ts";

/** SQL that a log shows. It holds users' data, so it is never printed or stored. */
export interface LogEntry {
  /** The line on which the entry starts, from 1. */
  readonly line: number;
  readonly sql: string;
  /** How often it ran. It is 0 where another entry counts the same run, as for a parse, a bind or an error's echo. */
  readonly runs: number;
  /** The time that those runs took together. */
  readonly milliseconds?: number | undefined;
  /** The log cut it short, it has bytes that are not text, or it is past the limit of size. */
  readonly isCut?: boolean;
  /** That of the server that wrote the log. */
  readonly dialect?: Dialect | undefined;
}
