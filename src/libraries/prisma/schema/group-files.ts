import { dirname } from "node:path";
import { isWithin } from "../../../source/paths.ts";
import type { ReadFile } from "../../schema-tool.ts";

/** A schema has one datasource. A file without any belongs to those that are in its folder, or nearest above it. */
export function groupFiles(paths: readonly string[], read: ReadFile): string[][] {
  const mains = paths.filter((path) => /^\s*datasource\s/m.test(read(path) ?? ""));
  const parts = paths.filter((path) => !mains.includes(path));
  const folders = mains.map((main) => dirname(main)).sort((a, b) => b.length - a.length);
  const homeOf = (part: string): string => folders.find((folder) => isWithin(part, folder)) ?? dirname(part);
  const partsIn = (folder: string): string[] => parts.filter((part) => homeOf(part) === folder);
  const mainless = [...new Set(parts.map(homeOf))].filter((folder) => !folders.includes(folder));
  return [...mains.map((main) => [main, ...partsIn(dirname(main))]), ...mainless.map(partsIn)];
}
