/** How a library prints the SQL that it runs. */
export interface Logger {
  /** One short line. */
  readonly howToEnable: string;
  /** What stands before a statement, anywhere on its first line. */
  readonly mark: RegExp;
  /** The same, before a statement that is shown again after it failed or was slow. */
  readonly echo?: RegExp;
  /** The mark is a common word, so it counts only before text that is clearly SQL. */
  readonly isMarkCommon?: boolean;
  /** The mark in a form that is repeated on each line of a statement. */
  readonly margin?: RegExp;
  /** What follows a statement on its last line, such as its values. Global, since a string may hold the same text. */
  readonly suffix?: RegExp;
  /** The values after an echo are not escaped, so they may run over lines, up to the error's stack. */
  readonly echoesRawValues?: boolean;
  /** A line of its own that is printed straight after a statement. */
  readonly sequel?: RegExp;
  /** Finds the milliseconds, as its first group, in the suffix or the sequel. */
  readonly time?: RegExp;
  /** What the logger puts in place of a part that it leaves out. */
  readonly omission?: RegExp;
  /** Undoes the escapes that are meant for the driver. */
  readonly unescape?: (sql: string) => string;
}
