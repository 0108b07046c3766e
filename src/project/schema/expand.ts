import { basename, resolve } from "node:path";
import type { SchemaPatterns } from "../../config/settings.ts";
import { kindOfCode } from "../../libraries/kind-of-code.ts";
import { layOut, type Layout } from "../../libraries/layout.ts";
import { ownLanguageOf } from "../../libraries/read-schema.ts";
import type { ReadFile } from "../../libraries/schema-tool.ts";
import { InputError } from "../../source/input-error.ts";
import { exclusionOf, patternOf } from "../files/pattern.ts";
import { walk, type Visitor } from "../files/walk.ts";
import { headOf } from "./sniff.ts";
import { isCodeFile, isSqlFile, type Source } from "./source.ts";

export interface Expansion extends Layout {
  /** All that the patterns match, down migrations too. */
  readonly matched: readonly string[];
  /** The patterns that match nothing. */
  readonly idle: readonly string[];
}

/** The files that patterns name, in the order of the patterns. A file that is named by its own path is always wanted. */
export async function expand(
  patterns: readonly string[],
  root: string,
  isWanted: (path: string) => boolean,
  read: ReadFile,
): Promise<Expansion> {
  const exclusions = patterns.filter((each) => each.startsWith("!"));
  const excluded = await Promise.all(exclusions.map((each) => exclusionOf(each.slice(1), root)));
  const visitor: Visitor = {
    isWanted: () => true,
    mayEnter: (folder) => basename(folder) !== "node_modules",
  };
  const isKept = (path: string): boolean => !excluded.some((excludes) => excludes(path)) && isWanted(path);
  const parts: (Layout & { pattern: string; matched: readonly string[] })[] = [];
  for (const written of patterns.filter((each) => !exclusions.includes(each))) {
    const pattern = await patternOf(written, root);
    const isFile = pattern.kind === "file";
    const matched = isFile ? [pattern.root] : walk(pattern, visitor).filter(isKept);
    parts.push({ pattern: written, matched, ...layOut(matched, read), ...(isFile && { files: matched }) });
  }
  return {
    files: [...new Set(parts.flatMap(({ files }) => files))],
    steps: new Set(parts.flatMap(({ steps }) => [...steps])),
    matched: parts.flatMap(({ matched }) => matched),
    idle: parts.filter(({ files }) => files.length === 0).map(({ pattern }) => pattern),
  };
}

/** The source that the rc or a flag names. */
export async function namedSource({ patterns, folder, label }: SchemaPatterns, read: ReadFile): Promise<Source> {
  const isWanted = (path: string): boolean =>
    isSqlFile(path) || !!ownLanguageOf(path) || (isCodeFile(path) && !!kindOfCode(headOf(path)));
  const { files, steps, idle } = await expand(patterns, folder, isWanted, read);
  if (idle.length > 0)
    throw new InputError(
      `${label}: the schema pattern "${idle[0]}" matches no .sql or .prisma file, and no models or migrations in code`,
    );
  const places = patterns.filter((pattern) => !pattern.startsWith("!")).map((pattern) => resolve(folder, pattern));
  return { kind: "named", files, steps, places, home: folder };
}
