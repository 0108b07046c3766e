import type { Span } from "../syntax/ast.ts";

/** SQL text and where it stands in the file. If the two are of one length, each character maps to its own. */
export interface Text extends Span {
  readonly kind: "text";
  readonly text: string;
  /** A reader wrote it for a builder's call, so its characters have no places of their own. */
  readonly isMade?: boolean;
}

const ESCAPE = /\\(?:u\{([\da-f]+)\}|u([\da-f]{4})|x([\da-f]{2})|(\r\n|[^]))/gi;
const NAMED: Readonly<Record<string, string>> = {
  n: "\n",
  r: "\r",
  t: "\t",
  b: "\b",
  f: "\f",
  v: "\v",
  "0": "\0",
  "\n": "",
  "\r": "",
  "\r\n": "",
};

/** The value of the inside of a string or template, in pieces that keep their places. */
export function cook(source: string, { start, end }: Span): Text[] {
  const raw = source.slice(start, end);
  const pieces: Text[] = [];
  let done = 0;
  const add = (text: string, to: number): void => {
    if (text) pieces.push({ kind: "text", text, start: start + done, end: start + to });
    done = to;
  };
  for (const match of raw.includes("\\") ? raw.matchAll(ESCAPE) : []) {
    const [written, ...groups] = match;
    const hex = groups.slice(0, 3).find((digits) => digits !== undefined);
    add(raw.slice(done, match.index), match.index);
    add(
      hex ? String.fromCodePoint(Math.min(parseInt(hex, 16), 0x10ffff)) : (NAMED[groups[3] ?? ""] ?? groups[3] ?? ""),
      match.index + written.length,
    );
  }
  add(raw.slice(done), raw.length);
  return pieces;
}
