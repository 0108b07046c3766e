import { realpathSync } from "node:fs";
import { basename, isAbsolute, join, resolve } from "node:path";
import { matcher } from "../../config/patterns.ts";
import { causeOf } from "../../source/input-error.ts";
import { isWithin, languageOf, relativePath } from "../../source/paths.ts";
import { GitIgnore, NEVER_LINTED } from "../gitignore.ts";
import type { Workspace } from "../workspace.ts";
import { exclusionOf, patternOf, statOrNothing, type Pattern } from "./pattern.ts";
import { walk } from "./walk.ts";

export type SkipReason = "type" | "gitignore" | "installed" | "excluded" | "hidden" | "link";

export interface Skip {
  readonly path: string;
  readonly reason: SkipReason;
  /** The user or git named this very file. */
  readonly isNamed: boolean;
}

export interface Chosen {
  /** Absolute, and sorted. */
  readonly paths: readonly string[];
  readonly skipped: readonly Skip[];
  /** A message for each pattern that names nothing. */
  readonly unmatched: readonly string[];
  readonly failures: readonly string[];
  /** The folders whose files are all among `paths`. */
  readonly folders: readonly string[];
}

export interface Request {
  /** Files, folders, globs and `!glob`s. */
  readonly patterns: readonly string[];
  /** Globs that match as those of the rc's `ignore` do. */
  readonly ignorePatterns?: readonly string[] | undefined;
}

interface Wanted extends Pattern {
  readonly excludes: (file: string) => boolean;
}

/** A shell completes a path from the root or through `..`, where the rc's globs start at their own folder. */
export function ignoredBy(globs: readonly string[], cwd: string): Promise<(file: string) => boolean> {
  const anchored = (written: string): string => {
    const [, sign = "", glob = ""] = /^(!?)(.*)$/s.exec(written) ?? [];
    const isPath = glob.startsWith("..") || (isAbsolute(glob) && isWithin(resolve(glob), cwd));
    return isPath ? `${sign}./${relativePath(cwd, resolve(cwd, glob)) || "**"}` : written;
  };
  return matcher(globs.map(anchored), cwd);
}

/** The patterns that ask for files. If all that are given leave files out, that is the working folder. */
export async function wantedBy({ patterns, ignorePatterns = [] }: Request, cwd: string): Promise<Wanted[]> {
  const isExclusion = (written: string): boolean => written.startsWith("!") && !statOrNothing(resolve(cwd, written));
  const exclusions = patterns.filter(isExclusion).map((written) => written.slice(1));
  const asked = patterns.filter((written) => !isExclusion(written));
  const isIgnored = await ignoredBy(ignorePatterns, cwd);
  const wanted = async (written: string): Promise<Wanted> => {
    const pattern = await patternOf(written, cwd);
    const bases = new Set([cwd, pattern.kind === "folder" ? pattern.root : cwd]);
    const tests = await Promise.all([...bases].flatMap((base) => exclusions.map((glob) => exclusionOf(glob, base))));
    return { ...pattern, excludes: (file) => isIgnored(file) || tests.some((excludes) => excludes(file)) };
  };
  return Promise.all((asked.length === 0 && exclusions.length > 0 ? ["."] : asked).map(wanted));
}

/** Git lists real paths, and a pattern may reach them through a link. */
function spelledAs({ root }: Pattern): (realFile: string) => string {
  const realRoot = statOrNothing(root) ? realpathSync(root) : root;
  return (file) => (isWithin(file, realRoot) ? join(root, relativePath(realRoot, file)) : file);
}

/** Every kind of run passes its files through here. */
class Selection {
  readonly paths = new Set<string>();
  readonly skipped: Skip[] = [];
  readonly failures: string[] = [];
  private readonly workspace: Workspace;
  private readonly gitignore: GitIgnore;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.gitignore = new GitIgnore(workspace.folders);
  }

  /** Whether the pattern names anything. */
  addFromDisk(wanted: Wanted): boolean {
    if (wanted.kind === "missing") return false;
    const isNamed = wanted.kind === "file";
    const found = isNamed ? [wanted.root] : this.search(wanted);
    for (const path of found) this.add(path, wanted, isNamed);
    return wanted.kind !== "glob" || found.length > 0;
  }

  /** The same, among the files that git lists. A staged file may be gone from the disk. */
  addFromList(wanted: Wanted, listed: readonly string[]): boolean {
    const spelled = spelledAs(wanted);
    let isMatched = false;
    for (const path of listed) {
      const match = wanted.match(spelled(path));
      isMatched ||= match !== "no";
      if (match === "no" || !languageOf(path)) continue;
      if (match === "hidden") this.skip(path, "hidden", true);
      else this.add(path, { excludes: (file) => wanted.excludes(file) || wanted.excludes(spelled(file)) }, true);
    }
    if (wanted.kind !== "glob") return isMatched || wanted.kind !== "missing";
    return isMatched || new Selection(this.workspace).addFromDisk(wanted);
  }

  private add(path: string, { excludes }: Pick<Wanted, "excludes">, isNamed: boolean): void {
    if (!languageOf(path)) this.skip(path, "type", isNamed);
    else if (excludes(path)) this.skip(path, "excluded", isNamed);
    else if (this.gitignore.ignores(path)) this.skip(path, this.whyIgnored(path), isNamed);
    else this.paths.add(path);
  }

  private whyIgnored(path: string): SkipReason {
    return this.workspace.labelOf(path).split("/").includes("node_modules") ? "installed" : "gitignore";
  }

  private skip(path: string, reason: SkipReason, isNamed: boolean): void {
    this.skipped.push({ path, reason, isNamed });
  }

  private search(pattern: Pattern): string[] {
    return walk(pattern, {
      isWanted: (file) => !!languageOf(file),
      mayEnter: (folder) => {
        const isIgnored = this.gitignore.ignores(folder, true);
        if (isIgnored && !NEVER_LINTED.has(basename(folder))) this.skip(folder, "gitignore", false);
        return !isIgnored;
      },
      onPassed: (path, reason) => this.skip(path, reason, false),
      onUnreadable: (folder, error) =>
        this.failures.push(`${this.workspace.labelOf(folder)}: cannot be read: ${causeOf(error)}`),
    });
  }
}

/** Chooses the files to lint, from the disk or else among those that git has `listed`. */
export async function chooseFiles(request: Request, workspace: Workspace, listed?: readonly string[]): Promise<Chosen> {
  const selection = new Selection(workspace);
  const all = await wantedBy(request, workspace.flags.cwd);
  const unmatched: string[] = [];
  for (const wanted of all) {
    const isMatched = listed ? selection.addFromList(wanted, listed) : selection.addFromDisk(wanted);
    const problem = wanted.kind === "glob" ? "no SQL or TypeScript file matches" : "no such file or folder";
    if (!isMatched) unmatched.push(`${wanted.written}: ${problem}`);
  }
  const { paths, skipped, failures } = selection;
  const isWhole = !listed && !skipped.some(({ reason }) => reason === "excluded");
  const folders = all.filter(({ kind }) => isWhole && kind === "folder").map(({ root }) => root);
  return { paths: [...paths].sort(), skipped, unmatched, failures, folders };
}
