import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import * as v from "valibot";
import { groupBy } from "../analysis/predicates/partition.ts";
import { validate } from "../config/validate.ts";
import { compareText, findingsOf, namesOfRule, type Diagnostic, type FileResult } from "../linter/result.ts";
import { writeAtomically } from "../project/store.ts";
import { readJson } from "../source/data-file.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { relativePath } from "../source/paths.ts";

export const DEFAULT_BASELINE = ".sqllint-baseline.json";

const VERSION = 1;
/** Stands for the file of a finding from any log, so that the entry holds for the next log too. */
const ANY_LOG = "(log)";
const EntrySpec = v.object({
  file: v.string(),
  rule: v.string(),
  id: v.string(),
  count: v.pipe(v.number(), v.integer(), v.minValue(1)),
  sql: v.optional(v.string(), ""),
});

export type Entry = v.InferOutput<typeof EntrySpec>;

function keyOf({ file, rule, id }: Entry): string {
  return `${file}\0${rule}\0${id}`;
}

/** The findings that a project has accepted for now. Its paths are relative to its own folder. */
export class Baseline {
  private readonly path: string;
  private readonly cwd: string;
  private readonly entries: readonly Entry[];

  constructor(path: string, cwd: string, mayBeNew: boolean) {
    this.path = path;
    this.cwd = cwd;
    this.entries = mayBeNew && !existsSync(path) ? [] : this.read();
  }

  get label(): string {
    return relativePath(this.cwd, this.path);
  }

  private read(): Entry[] {
    const data = readJson(this.path, this.label) ?? { version: VERSION, findings: [] };
    const { version } = validate(v.object({ version: v.number() }), data, `${this.label}: not a baseline`);
    if (version !== VERSION)
      throw new InputError(
        `${this.label}: it is a version ${version} baseline, and this sqllint reads version ${VERSION}; upgrade sqllint`,
      );
    return validate(v.object({ findings: v.array(EntrySpec) }), data, this.label).findings;
  }

  private nameOf(file: string): string {
    return relativePath(dirname(this.path), resolve(this.cwd, file));
  }

  private entryOf({ file, rule, identity, excerpt, logged }: Diagnostic): Entry {
    return { file: logged ? ANY_LOG : this.nameOf(file), rule, id: identity, count: 1, sql: excerpt };
  }

  /** Tests whether a run can speak for an entry: its file was linted, or is gone. No log shows every statement. */
  private spokenForBy(files: readonly FileResult[]): (entry: Entry) => boolean {
    const linted = new Set(files.map(({ file }) => this.nameOf(file)));
    return ({ file }) => linted.has(file) || (file !== ANY_LOG && !existsSync(resolve(dirname(this.path), file)));
  }

  /** Takes the accepted findings out. An entry accepts only as many twins as it counts. */
  apply(files: readonly FileResult[]): { files: FileResult[]; accepted: number; stale: Entry[] } {
    const left = new Map<string, number>();
    for (const entry of this.entries) left.set(keyOf(entry), (left.get(keyOf(entry)) ?? 0) + entry.count);
    const isNew = (finding: Diagnostic): boolean => {
      const entry = this.entryOf(finding);
      const keys = namesOfRule(entry.rule).map((rule) => keyOf({ ...entry, rule }));
      const key = keys.find((each) => (left.get(each) ?? 0) > 0) ?? keyOf(entry);
      const count = left.get(key) ?? 0;
      left.set(key, count - 1);
      return count <= 0;
    };
    const kept = files.map((file) => ({ ...file, findings: file.findings.filter(isNew) }));
    const stale = this.entries.filter((entry) => (left.get(keyOf(entry)) ?? 0) > 0).filter(this.spokenForBy(files));
    return { files: kept, accepted: findingsOf(files).length - findingsOf(kept).length, stale };
  }

  /** Replaces the entries of these files with their findings, and keeps those of other files. */
  update(files: readonly FileResult[]): void {
    const isReplaced = this.spokenForBy(files);
    const found = findingsOf(files).map((finding) => this.entryOf(finding));
    const foundKeys = new Set(found.map(keyOf));
    const all = [...this.entries.filter((entry) => !isReplaced(entry) && !foundKeys.has(keyOf(entry))), ...found];
    const merged = groupBy(all, keyOf).flatMap(([first, ...twins]) =>
      first ? [{ ...first, count: twins.reduce((sum, { count }) => sum + count, first.count) }] : [],
    );
    // One entry to a line, so that a diff shows which findings came and went.
    const lines = merged
      .sort((a, b) => compareText(keyOf(a), keyOf(b)))
      .map((entry) => `\n    ${JSON.stringify(entry)}`);
    try {
      writeAtomically(this.path, `{\n  "version": ${VERSION},\n  "findings": [${lines.join(",")}\n  ]\n}\n`);
    } catch (error) {
      throw new InputError(`${this.label}: cannot be written: ${causeOf(error)}`);
    }
  }
}
