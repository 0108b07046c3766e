import { statSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Flags } from "../config/settings.ts";
import { lintFile } from "../linter/lint-file.ts";
import type { Outcome } from "../linter/result.ts";
import { GitIgnore } from "../project/gitignore.ts";
import { Workspace } from "../project/workspace.ts";
import { causeOf } from "../source/input-error.ts";
import { memo } from "../source/memo.ts";
import { languageOf } from "../source/paths.ts";
import type { ParseCache } from "../syntax/script/parse-cache.ts";
import { Baseline, baselineAbove } from "./baseline/baseline.ts";

/** Editors write a Windows drive as `c:`, and shells as `C:`. Paths are compared as text, so they need one spelling. */
export function withCapitalDrive(path: string): string {
  return path.replace(/^[a-z]:/, (drive) => drive.toUpperCase());
}

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return "absent";
  }
}

/** A project as it was on disk when each part was first read. */
class Snapshot {
  readonly stamps = new Map<string, string>();
  private readonly workspace: Workspace;
  private readonly gitignore: GitIgnore;
  private readonly baselines = new Map<string, Baseline>();

  constructor(flags: Flags) {
    this.workspace = new Workspace(flags, (path) => this.stamp(path));
    this.gitignore = new GitIgnore(this.workspace.folders);
  }

  private stamp(path: string): void {
    memo(this.stamps, path, () => stampOf(path));
  }

  private isWanted(path: string): boolean {
    const { folders } = this.workspace;
    for (const folder of folders.upToProject(dirname(path)))
      if (folders.namesIn(folder).has(".gitignore")) this.stamp(join(folder, ".gitignore"));
    return !!languageOf(path) && !this.gitignore.ignores(path);
  }

  /** A baseline that cannot be read is a failure, and accepts nothing. */
  private withoutAccepted(outcome: Outcome, folder: string): Outcome {
    const { folders } = this.workspace;
    const path = baselineAbove(folder, folders);
    if (path === undefined || !outcome.result) return outcome;
    this.stamp(path);
    try {
      const baseline = memo(this.baselines, path, () => new Baseline(path, folders.cwd));
      return { ...outcome, result: baseline.apply([outcome.result]).files[0] ?? outcome.result };
    } catch (error) {
      return { ...outcome, failures: [...(outcome.failures ?? []), causeOf(error)] };
    }
  }

  async lint(path: string, text: string, cache: ParseCache | undefined): Promise<Outcome> {
    if (!this.isWanted(path)) return {};
    return this.withoutAccepted(await lintFile(path, this.workspace, () => text, cache), dirname(path));
  }
}

/**
 * Lints an editor's buffers as the command would lint their files, and starts afresh when a file that it was read from
 * changes. Not every editor can watch files.
 */
export class LiveWorkspace {
  private readonly flags: Flags;
  private snapshot: Snapshot;

  constructor(flags: Flags) {
    this.flags = { ...flags, cwd: withCapitalDrive(flags.cwd) };
    this.snapshot = new Snapshot(this.flags);
  }

  /** How many files and folders a refresh looks at. */
  get inputCount(): number {
    return this.snapshot.stamps.size;
  }

  /** Nothing for a file that is ignored, and no finding that the nearest baseline accepts. */
  lint(path: string, text: string, cache?: ParseCache): Promise<Outcome> {
    return this.snapshot.lint(withCapitalDrive(path), text, cache);
  }

  /** Whether anything had changed. */
  refresh(): boolean {
    const isStale = [...this.snapshot.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
    if (isStale) this.snapshot = new Snapshot(this.flags);
    return isStale;
  }
}
