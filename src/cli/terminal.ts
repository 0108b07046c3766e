import { Chalk, supportsColor, type ChalkInstance } from "chalk";
import { fstatSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { printable } from "../report/printable.ts";
import { causeOf, InputError } from "../source/input-error.ts";

export const EXIT = { clean: 0, findings: 1, failure: 2 } as const;
const STDOUT = 1;

/** The flag wins, then NO_COLOR, then what the output can show. */
export function colorsFor(flag: boolean | undefined, isFile = false): ChalkInstance {
  return new Chalk({ level: (flag ?? (!process.env.NO_COLOR && !isFile && !!supportsColor)) ? 1 : 0 });
}

/** Says something that is not a finding. */
export function say(message: string): void {
  process.stderr.write(`sqllint: ${printable(message)}\n`);
}

/** Writes a report to a file, or else to standard output. */
export function write(text: string, file: string | undefined): void {
  // Where standard output is a file, its stream does not notice a write that stops short, as on a full disk.
  if (file === undefined && !fstatSync(STDOUT).isFile()) return void process.stdout.write(text);
  try {
    if (file !== undefined) mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file ?? STDOUT, text);
  } catch (error) {
    throw new InputError(`${file === undefined ? "standard output" : `${file}:`} cannot be written: ${causeOf(error)}`);
  }
}

export interface Progress {
  readonly show: (text: string) => void;
  readonly update: (done: number, total: number) => void;
  clear(): void;
}

/** A line on the terminal that appears once a run has taken a second. */
export function progressLine(
  stream: Pick<NodeJS.WriteStream, "isTTY" | "write"> = process.stderr,
  now: () => number = Date.now,
): Progress {
  let due = now() + 1000;
  let isShown = false;
  const show = (text: string): void => {
    if (!stream.isTTY || now() < due) return;
    [due, isShown] = [now() + 100, true];
    stream.write(`\r${printable(text)}\u001B[K`);
  };
  return {
    show,
    update: (done, total) => show(`Linting: ${done} of ${total} files`),
    clear() {
      if (isShown) stream.write("\r\u001B[K");
    },
  };
}
