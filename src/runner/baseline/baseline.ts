import { existsSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { Folders } from "../../config/folders.ts";
import { compareText, findingsOf, namesOfRule, type Diagnostic, type FileResult } from "../../linter/result.ts";
import { groupedBy } from "../../source/group-by.ts";
import { causeOf, InputError } from "../../source/input-error.ts";
import { relativePath } from "../../source/paths.ts";
import { rewrite } from "./rewrite.ts";
import { keyOf, readEntries, salvageEntries, textOf, type Entry } from "./stored.ts";

export const DEFAULT_BASELINE = ".sqllint-baseline.json";

/** Stands for the file of a finding from any log, so that the entry holds for the next log too. */
const ANY_LOG = "(log)";

/** The nearest baseline, in this folder or above it in the same repository. */
export function baselineAbove(folder: string, folders: Folders): string | undefined {
  const home = folders.nearestWith(folder, [DEFAULT_BASELINE, ".git"]);
  return home !== undefined && folders.namesIn(home).has(DEFAULT_BASELINE) ? join(home, DEFAULT_BASELINE) : undefined;
}

/** The findings that a project has accepted for now. Its paths are relative to its own folder. */
export class Baseline {
  private readonly path: string;
  private readonly cwd: string;
  private readonly entries: readonly Entry[];

  constructor(path: string, cwd: string, willBeUpdated = false) {
    this.path = path;
    this.cwd = cwd;
    this.entries = (willBeUpdated ? salvageEntries : readEntries)(path, this.label);
  }

  get label(): string {
    return relativePath(this.cwd, this.path);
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

  private updated(entries: readonly Entry[], files: readonly FileResult[]): Entry[] {
    const isReplaced = this.spokenForBy(files);
    const found = findingsOf(files).map((finding) => this.entryOf(finding));
    const foundKeys = new Set(found.map(keyOf));
    const kept = entries.filter((entry) => !isReplaced(entry) && !foundKeys.has(keyOf(entry)));
    const merged = [...groupedBy([...kept, ...found], keyOf).values()].map((twins) =>
      twins.reduce((first, { count }) => ({ ...first, count: first.count + count })),
    );
    return merged.sort((a, b) => compareText(keyOf(a), keyOf(b)));
  }

  /** Replaces the entries of these files with their findings, and keeps those of other files. */
  async update(files: readonly FileResult[]): Promise<void> {
    try {
      // Another run may have written the file since this one began.
      await rewrite(this.path, () => textOf(this.updated(salvageEntries(this.path, this.label), files)));
    } catch (error) {
      throw error instanceof InputError ? error : new InputError(`${this.label}: cannot be written: ${causeOf(error)}`);
    }
  }
}
