import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { matcher } from "../config/patterns.ts";
import { findFiles, type Found } from "../project/find-files.ts";
import { GitIgnore } from "../project/gitignore.ts";
import type { Workspace } from "../project/workspace.ts";
import { InputError } from "../source/input-error.ts";
import { languageOf } from "../source/paths.ts";
import type { LintOptions } from "./options.ts";

export interface Inputs extends Found {
  readonly contents?: ReadonlyMap<string, Buffer>;
}

async function fromGit(patterns: readonly string[], { changed }: LintOptions, workspace: Workspace): Promise<Inputs> {
  const { changedFiles, stagedFiles } = await import("../project/git.ts");
  const { cwd } = workspace.flags;
  const gitignore = new GitIgnore(workspace.folders);
  // A staged file may be gone from the work tree, so these paths are matched by name and not looked for.
  const named = patterns.map((pattern) => resolve(cwd, pattern));
  const matchesGlob = await matcher(
    patterns
      .filter((pattern) => /[*?{]/.test(pattern))
      .map((pattern) => `./${workspace.labelOf(resolve(cwd, pattern))}`),
    cwd,
  );
  const isUnder = (path: string, folder: string): boolean =>
    path === folder || path.startsWith(resolve(folder, "_").slice(0, -1));
  const isWanted = (path: string): boolean =>
    !!languageOf(path) && (named.some((each) => isUnder(path, each)) || matchesGlob(path)) && !gitignore.ignores(path);
  if (changed !== undefined)
    return {
      paths: changedFiles(changed, cwd).filter(isWanted).sort(),
      failures: (
        await findFiles(
          patterns.filter((pattern) => pattern !== "."),
          workspace,
        )
      ).failures,
    };
  const contents = stagedFiles(cwd, isWanted);
  return { paths: [...contents.keys()], contents, failures: [] };
}

/** The files that a command line asks for. */
export async function inputsOf(
  patterns: readonly string[],
  options: LintOptions,
  workspace: Workspace,
): Promise<Inputs> {
  if (options.stdin) {
    if (patterns.length > 0) throw new InputError("--stdin takes no paths; name its file with --stdin-filename");
    const path = resolve(options.stdinFilename ?? "stdin.sql");
    return { paths: [path], contents: new Map([[path, await buffer(process.stdin)]]), failures: [] };
  }
  if (options.stdinFilename !== undefined) throw new InputError("--stdin-filename needs --stdin");
  const asked = patterns.length > 0 ? patterns : ["."];
  return options.staged || options.changed !== undefined
    ? fromGit(asked, options, workspace)
    : findFiles(asked, workspace);
}

/** Only a run on whole folders can tell that an override is for no file. */
export async function idleOverrides({ paths, folders = [] }: Inputs, workspace: Workspace): Promise<string[]> {
  return folders.length > 0 ? workspace.configuration.idleOverrides(paths, folders) : [];
}
