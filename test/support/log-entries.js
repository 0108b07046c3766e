import { Readable } from "node:stream";
import { LOG_FORMATS } from "../../src/libraries/logs/index.ts";
import { readLog } from "../../src/source/logs/read-log.ts";

function* chunksOf(bytes, size) {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}

/** `brief` has each entry as "line: runs × sql", with "cut" for the text of one that is cut. */
export async function entriesOf(log, { chunkSize = 65_536, formats = LOG_FORMATS } = {}) {
  const entries = [];
  const bytes = Buffer.from(Array.isArray(log) ? `${log.join("\n")}\n` : log);
  const summary = await readLog(Readable.from(chunksOf(bytes, chunkSize)), formats, (entry) => entries.push(entry));
  entries.sort((a, b) => a.line - b.line);
  const brief = entries.map(({ line, runs, sql, isCut }) => `${line}: ${runs} × ${isCut ? "cut" : sql}`);
  return { ...summary, entries, brief };
}
