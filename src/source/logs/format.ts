import type { LogEntry } from "./entry.ts";

/** The lines that a logger wrote at once. */
export interface Message {
  /** That of its first line. */
  readonly line: number;
  readonly text: string;
  /** Its end is missing: it is past the limit of size, or its last line stops at a NUL or at the log's end. */
  readonly isCut: boolean;
}

/** A message whose first line has been read. Lines come without colour codes, line ends or a margin such as docker's. */
export interface Opening {
  /** What the first line gives to the message's text. */
  readonly text: string;
  /** What a line that certainly belongs to the message adds to it. This is asked before any format sees the line. */
  readonly continues?: (line: string) => string | undefined;
  /** The same, for a line on which no format starts a message. The first line that neither takes ends the message. */
  readonly mayContinue?: (line: string) => string | undefined;
  /** What joins the lines, if not a line break. */
  readonly separator?: string;
  /** Emits the entries of the whole message. A time that comes later is a second entry, with no runs. */
  readonly close?: (message: Message) => void;
}

/**
 * Gives undefined for a line that is not the format's. Any other answer keeps the line from the other formats, so claim
 * the lines that hold only values too. The message before is closed after this call, so read its state in `close`.
 */
export type StartMessage = (line: string, lineNumber: number) => Opening | undefined;

/** The format that started the last message is asked first, and then the others in order. */
export interface LogFormat {
  readonly name: string;
  /** One short line. */
  readonly howToEnable: string;
  /** Called once for each log, so state lives in its closure. State that grows with the log belongs in a `Recent`. */
  readonly open: (emit: (entry: LogEntry) => void) => StartMessage;
}
