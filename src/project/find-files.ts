import { readdirSync, statSync, type Dirent, type Stats } from "node:fs";
import { join, resolve } from "node:path";
import { decode, readBytes } from "../source/decode.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { languageOf } from "../source/paths.ts";
import { GitIgnore } from "./gitignore.ts";
import type { Workspace } from "./workspace.ts";

export interface Found {
  readonly paths: readonly string[];
  readonly failures: readonly string[];
  /** The folders whose files are all among `paths`. */
  readonly folders?: readonly string[];
}

function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

/** Expands files, folders and globs to the absolute paths of the files to lint. A real path is never a glob. */
export async function findFiles(patterns: readonly string[], workspace: Workspace): Promise<Found> {
  const { cwd } = workspace.flags;
  const gitignore = new GitIgnore(workspace.folders);
  const paths = new Set<string>();
  const failures: string[] = [];
  const folders: string[] = [];
  const exclusions = patterns.filter((pattern) => pattern.startsWith("!") && !statOrNothing(resolve(cwd, pattern)));

  // Pruning as folders are read keeps the walk out of ignored ones. A link counts as a file unless it is to a folder.
  const readFolder = (folder: string): Dirent[] => {
    try {
      const entries = readdirSync(folder, { withFileTypes: true });
      return entries.filter(
        (entry) =>
          (entry.isDirectory() || languageOf(entry.name)) &&
          !gitignore.ignores(join(folder, entry.name), entry.isDirectory()),
      );
    } catch (error) {
      if (statOrNothing(folder)?.isDirectory())
        failures.push(`${workspace.labelOf(folder)}: cannot be read: ${causeOf(error)}`);
      return [];
    }
  };
  const walk = async (glob: string, folder: string): Promise<string[]> => {
    const { globbySync } = await import("globby");
    const entries = globbySync([glob, ...exclusions], {
      cwd: folder,
      objectMode: true,
      onlyFiles: false,
      expandDirectories: false,
      followSymbolicLinks: false,
      suppressErrors: true,
      fs: { readdirSync: readFolder as never },
    });
    return entries.flatMap(({ path, dirent }) =>
      dirent.isFile() || (dirent.isSymbolicLink() && statOrNothing(resolve(folder, path))?.isFile())
        ? [resolve(folder, path)]
        : [],
    );
  };

  for (const pattern of patterns.filter((each) => !exclusions.includes(each))) {
    const path = resolve(cwd, pattern);
    const stats = statOrNothing(path);
    if (stats?.isDirectory() && exclusions.length === 0) folders.push(path);
    const isGlob = !stats && /[*?[{(]/.test(pattern);
    const found = stats?.isDirectory()
      ? await walk("**", path)
      : stats
        ? [path]
        : isGlob
          ? await walk(pattern, cwd)
          : [];
    if (!stats && found.length === 0)
      failures.push(`${pattern}: ${isGlob ? "no SQL or TypeScript file matches" : "no such file or folder"}`);
    for (const file of found)
      if (stats?.isDirectory() || (languageOf(file) && !gitignore.ignores(file))) paths.add(file);
  }
  return { paths: [...paths].sort(), failures, folders };
}

/** Undefined for a binary `.ts` file, which is a video. */
export function textOfFile(path: string, label: string, bytes: Buffer = readBytes(path, label)): string | undefined {
  const text = decode(bytes);
  if (text === undefined && languageOf(path) !== "typescript")
    throw new InputError(`${label}: cannot be read: it is a binary file`);
  return text;
}
