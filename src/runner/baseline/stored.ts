import { existsSync } from "node:fs";
import { parse } from "jsonc-parser";
import * as v from "valibot";
import { validate } from "../../config/validate.ts";
import { CONFLICT_MARKER, readJson } from "../../source/data-file.ts";
import { readText } from "../../source/decode.ts";
import { InputError } from "../../source/input-error.ts";

const VERSION = 1;
const EntrySpec = v.object({
  file: v.string(),
  rule: v.string(),
  id: v.string(),
  count: v.pipe(v.number(), v.integer(), v.minValue(1)),
  sql: v.optional(v.string(), ""),
});

export type Entry = v.InferOutput<typeof EntrySpec>;

export function keyOf({ file, rule, id }: Entry): string {
  return `${file}\0${rule}\0${id}`;
}

function entriesIn(data: unknown, label: string): Entry[] {
  const { version } = validate(v.object({ version: v.number() }), data, `${label}: not a baseline`);
  if (version !== VERSION)
    throw new InputError(
      `${label}: it is a version ${version} baseline, and this sqllint reads version ${VERSION}; upgrade sqllint`,
    );
  return validate(v.object({ findings: v.array(EntrySpec) }), data, label).findings;
}

export function readEntries(path: string, label: string): Entry[] {
  return entriesIn(readJson(path, label) ?? { version: VERSION, findings: [] }, label);
}

/** The same, for a file that may not exist yet, or has a merge conflict. Both sides of that are kept. */
export function salvageEntries(path: string, label: string): Entry[] {
  if (!existsSync(path)) return [];
  const lines = readText(path, label).split("\n");
  if (!lines.some((line) => CONFLICT_MARKER.test(line))) return readEntries(path, label);
  // The parser reads on where a comma is missing between the two sides.
  const data: unknown = parse(lines.filter((line) => !CONFLICT_MARKER.test(line)).join("\n"));
  const both = data ? entriesIn(data, label) : readEntries(path, label);
  return [...new Map(both.map((entry) => [keyOf(entry), entry])).values()];
}

/** One entry to a line, so that a diff shows which findings came and went. */
export function textOf(entries: readonly Entry[]): string {
  const lines = entries.map((entry) => `\n    ${JSON.stringify(entry)}`);
  return `{\n  "version": ${VERSION},\n  "findings": [${lines.join(",")}\n  ]\n}\n`;
}
