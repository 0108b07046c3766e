import { relativePath } from "../source/paths.ts";

/**
 * Tests paths against globs that are relative to a folder. As in .gitignore, a glob without a slash matches at any
 * depth, a folder matches all that it holds, and a later `!glob` takes a match back.
 */
export async function matcher(globs: readonly string[], folder: string): Promise<(path: string) => boolean> {
  if (globs.length === 0) return () => false;
  const { default: picomatch } = await import("picomatch");
  const tests = globs.map((written) => {
    const bare = written.replace(/^!/, "").replace(/\/$/, "");
    const glob = bare.includes("/") ? bare.replace(/^\.?\//, "") : `**/${bare}`;
    return { isNegated: written.startsWith("!"), matches: picomatch([glob || "**", `${glob}/**`], { dot: true }) };
  });
  return (path) => {
    const relative = relativePath(folder, path);
    return tests.findLast(({ matches }) => matches(relative))?.isNegated === false;
  };
}
