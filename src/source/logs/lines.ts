import { stripVTControlCharacters } from "node:util";
import type { Sink } from "./bytes.ts";

export const MAX_ENTRY_MEGABYTES = 1;
export const MAX_ENTRY_SIZE = MAX_ENTRY_MEGABYTES * 1024 * 1024;

/** Why a line has no end. */
export type Cut = "too-long" | "nul" | "end-of-log";

// eslint-disable-next-line no-control-regex -- control characters are what it looks for
export const NOT_TEXT = /[\0-\x06\x0e-\x1f\uFFFD]/;

const [NUL, LINE_FEED] = [0, 10];

function plain(line: string): string {
  const text = line.includes("\x1b") ? stripVTControlCharacters(line) : line;
  let end = text.length;
  while (text[end - 1] === "\r") end--;
  return text.slice(text[0] === "\uFEFF" ? 1 : 0, end);
}

/**
 * Each line is decoded alone, since a slice of a decoded chunk would keep the whole chunk alive. A crash or a rotation
 * leaves NULs and then a new entry, so what follows them is a line of its own, with the same number.
 */
export function splitLines(onLine: (text: string, number: number, cut?: Cut) => void): Sink {
  const held = Buffer.allocUnsafe(MAX_ENTRY_SIZE);
  let size = 0;
  let number = 1;

  function hold(bytes: Buffer, start: number, end: number): void {
    if (size < held.length) bytes.copy(held, size, start, end);
    size += end - start;
  }

  function release(cut?: Cut): void {
    const text = held.toString("utf8", 0, Math.min(size, held.length));
    onLine(plain(text), number, size > held.length ? "too-long" : cut);
    size = 0;
  }

  function writeText(bytes: Buffer): void {
    let start = 0;
    for (let end; (end = bytes.indexOf(LINE_FEED, start)) >= 0; start = end + 1, number++) {
      if (size === 0 && end - start <= held.length) {
        onLine(plain(bytes.toString("utf8", start, end)), number);
      } else {
        hold(bytes, start, end);
        release();
      }
    }
    hold(bytes, start, bytes.length);
  }

  return {
    write(bytes) {
      let start = 0;
      for (let nul; (nul = bytes.indexOf(NUL, start)) >= 0;) {
        writeText(bytes.subarray(start, nul));
        release("nul");
        start = nul;
        while (bytes[start] === NUL) start++;
      }
      writeText(bytes.subarray(start));
    },
    end() {
      if (size > 0) release("end-of-log");
    },
  };
}
