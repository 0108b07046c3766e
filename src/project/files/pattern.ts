import { statSync, type Stats } from "node:fs";
import { resolve, sep } from "node:path";
import { isWithin, relativePath } from "../../source/paths.ts";

/** A file, a folder or a glob that a user wrote. A real path is never a glob. */
export interface Pattern {
  readonly written: string;
  readonly kind: "file" | "folder" | "glob" | "missing";
  /** The path itself, or the folder in which a glob starts. */
  readonly root: string;
  /** How many folders deep under the root a match can lie. */
  readonly depth: number;
  /** A glob can name hidden files and folders. */
  readonly namesHidden: boolean;
  /** `hidden` is for a file that would match, but for a leading dot in its path under the root. */
  readonly match: (file: string) => "yes" | "hidden" | "no";
}

const GLOB_SIGN = /[*?[{(]/;
const LEADING_DOT = /(?:^|[/{,(|])\./;

export function statOrNothing(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** On Windows a backslash separates folders, and elsewhere it is an escape. */
export function withSlashes(glob: string, separator: string = sep): string {
  return separator === "/" ? glob : glob.replaceAll(separator, "/");
}

function pathPattern(written: string, root: string, stats: Stats | undefined): Pattern {
  const match: Pattern["match"] = (file) => {
    if (!isWithin(file, root)) return "no";
    return file.includes(`${sep}.`, root.length) ? "hidden" : "yes";
  };
  const kind = !stats ? "missing" : stats.isDirectory() ? "folder" : "file";
  return { written, kind, root, depth: Infinity, namesHidden: false, match };
}

async function globPattern(written: string, cwd: string): Promise<Pattern> {
  const { default: picomatch } = await import("picomatch");
  const { base, glob } = picomatch.scan(withSlashes(written));
  const root = resolve(cwd, base.replace(/\\(.)/g, "$1"));
  if (!glob) return pathPattern(written, root, statOrNothing(root));
  const [matches, matchesHidden] = [picomatch(glob, { posix: true }), picomatch(glob, { posix: true, dot: true })];
  const match: Pattern["match"] = (file) => {
    if (!isWithin(file, root)) return "no";
    const name = relativePath(root, file);
    return matches(name) ? "yes" : matchesHidden(name) ? "hidden" : "no";
  };
  const depth = glob.includes("**") ? Infinity : glob.split("/").length - 1;
  return { written, kind: "glob", root, depth, namesHidden: LEADING_DOT.test(glob), match };
}

export async function patternOf(written: string, cwd: string): Promise<Pattern> {
  const path = resolve(cwd, written);
  const stats = statOrNothing(path);
  return !stats && GLOB_SIGN.test(written) ? globPattern(written, cwd) : pathPattern(written, path, stats);
}

/** Tests for what `!glob` leaves out: a match of the glob, and all that a matching folder holds. */
export async function exclusionOf(written: string, cwd: string): Promise<(file: string) => boolean> {
  const patterns = await Promise.all([written, `${written}/**`].map((each) => patternOf(each, cwd)));
  return (file) => patterns.some(({ match }) => match(file) !== "no");
}
