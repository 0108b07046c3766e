import { asUtf8, unpack } from "./bytes.ts";
import type { LogEntry } from "./entry.ts";
import type { LogFormat } from "./format.ts";
import { MAX_ENTRY_MEGABYTES, NOT_TEXT, splitLines } from "./lines.ts";
import { Messages } from "./messages.ts";

interface LogSummary {
  /** The names of the formats that gave an entry. */
  readonly formats: string[];
  /** They never quote the log. */
  readonly notices: string[];
}

/** A string may hold any bytes, as it does from a Latin-1 client: its value is not read. */
function hasJunk(sql: string): boolean {
  return NOT_TEXT.test(sql) && NOT_TEXT.test(sql.replace(/\\./gs, "").replace(/'[^']*'/g, ""));
}

function tooLong(line: number): string {
  return `entries past the limit of ${MAX_ENTRY_MEGABYTES} MB are not analysed; the first is on line ${line}`;
}

function junk(line: number): string {
  return `lines with bytes that are not text were skipped; the first is line ${line}`;
}

/** Entries come nearly in the order of their lines: one is given only when its end is seen. */
export async function readLog(
  input: AsyncIterable<Buffer>,
  formats: readonly LogFormat[],
  onEntry: (entry: LogEntry) => void,
): Promise<LogSummary> {
  const found = new Set<string>();
  const starts = formats.map(({ name, open }) =>
    open((entry) => {
      found.add(name);
      onEntry(!entry.isCut && hasJunk(entry.sql) ? { ...entry, isCut: true } : entry);
    }),
  );
  const messages = new Messages(starts);
  const sink = asUtf8(splitLines((text, number, cut) => messages.read(text, number, cut)));
  const damage = await unpack(input, sink);
  sink.end();
  messages.end();
  const notices = [
    damage,
    messages.firstTooLong && tooLong(messages.firstTooLong),
    messages.firstJunk && junk(messages.firstJunk),
  ];
  return { formats: [...found], notices: notices.filter((notice) => typeof notice === "string") };
}
