import ignore, { type Ignore } from "ignore";
import { readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import type { Folders } from "../config/folders.ts";
import { memo } from "../source/memo.ts";
import { relativePath } from "../source/paths.ts";

export interface Rules {
  readonly folder: string;
  readonly rules: Ignore;
}

export const NEVER_LINTED: ReadonlySet<string> = new Set(["node_modules", ".git"]);

function textOrNothing(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

export function readRules(folder: string, file = join(folder, ".gitignore")): Rules[] {
  const text = textOrNothing(file);
  return /^[^#\s]/m.test(text) ? [{ folder, rules: ignore({ ignorecase: false }).add(text) }] : [];
}

/** In a linked worktree or a submodule, `.git` is a file that names the real folder. */
function excludeFileOf(top: string): string {
  const gitFolder = resolve(top, /^gitdir: (.*)/.exec(textOrNothing(join(top, ".git")))?.[1] ?? ".git");
  return resolve(gitFolder, textOrNothing(join(gitFolder, "commondir")).trim(), "info", "exclude");
}

/** `chain` has the nearest rules first. */
export function isIgnoredBy(chain: readonly Rules[], path: string, isFolder: boolean): boolean {
  for (const { folder, rules } of chain) {
    const { ignored, unignored } = rules.test(relativePath(folder, path) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** Answers for one path at a time, so that a hook on one file need not search the tree for .gitignore files. */
export class GitIgnore {
  private readonly folders: Folders;
  private readonly own = new Map<string, Rules[]>();
  private readonly chains = new Map<string, readonly Rules[] | "ignored">();

  constructor(folders: Folders) {
    this.folders = folders;
  }

  private rulesIn(folder: string): Rules[] {
    return memo(this.own, folder, () => {
      const names = this.folders.namesIn(folder);
      const excluded = names.has(".git") ? readRules(folder, excludeFileOf(folder)) : [];
      return names.has(".gitignore") ? [...readRules(folder), ...excluded] : excluded;
    });
  }

  /** The rules that the folders above this one pass down to it. */
  rulesAbove(folder: string): readonly Rules[] {
    return this.folders
      .upToProject(folder)
      .slice(1)
      .flatMap((each) => this.rulesIn(each));
  }

  /** The rules for a folder's entries, the nearest first. */
  private chainOf(folder: string): readonly Rules[] | "ignored" {
    return memo(this.chains, folder, () => {
      const chain = this.folders.upToProject(folder);
      return chain.length > 1 && this.ignores(folder, true) ? "ignored" : chain.flatMap((each) => this.rulesIn(each));
    });
  }

  ignores(path: string, isFolder = false): boolean {
    const chain = this.chainOf(dirname(path));
    if (chain === "ignored" || NEVER_LINTED.has(basename(path))) return true;
    return isIgnoredBy(chain, path, isFolder);
  }
}
