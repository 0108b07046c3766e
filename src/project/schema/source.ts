import { basename, dirname } from "node:path";
import type { Layout } from "../../libraries/layout.ts";
import type { Pointer } from "../../libraries/schema-tool.ts";
import { isWithin, languageOf } from "../../source/paths.ts";
import { isComponent } from "../../typescript/components.ts";
import type { Dialect } from "../../syntax/dialect.ts";

/** Folders that hold a schema for the code around them, and not for code of their own. */
const CONTAINER =
  /^(db|database|sql|ddl|schemas?|tables|migrations?|models|entity|entities|prisma|supabase|drizzle|src|main|resources)$/i;

/** Loose definitions of fewer tables than this may be a scrap, and not the schema. */
export const FEW_TABLES = 5;
const MAX_PLACES = 8;

/** Files that define a schema together, and are replayed without any others. */
export interface Source extends Layout {
  /** A `named` one is all that the rc or a flag names. */
  readonly kind: "migrations" | "definitions" | "models" | "named";
  /** The files and folders that stand for it. */
  readonly places: readonly string[];
  /** The folder whose code it is for. */
  readonly home: string;
  /** The tool's configuration that points to it, and what that says of it. */
  readonly config?: string;
  readonly dialect?: Dialect | undefined;
  readonly options?: Pointer["options"];
  /** The engine that its folder is named after, where a project has a series for each. */
  readonly engine?: Dialect | undefined;
  /** Its name says that it is a backup, or no longer in use. */
  readonly isOld?: boolean;
  /** It creates no table, so it can only add to another source. */
  readonly isAddOn?: boolean;
  /** The tables that scripts beside it alter. Those are not read, so the tables may have any column or key. */
  readonly alteredBeside?: readonly string[];
}

/** Something that looks like a source, and is not used. */
export interface LeftOut {
  readonly path: string;
  readonly why: string;
}

export interface Findings {
  readonly sources: Source[];
  readonly leftOut: LeftOut[];
}

export function isSqlFile(path: string): boolean {
  return /\.(sql|psql|pgsql|ddl)$/i.test(path);
}

export function isCodeFile(path: string): boolean {
  return languageOf(path) === "typescript" && !isComponent(path);
}

/** The deepest path that holds all of these. */
export function commonPlace(paths: readonly string[]): string {
  let place = paths[0] ?? "";
  for (const path of paths) while (!isWithin(path, place) && dirname(place) !== place) place = dirname(place);
  return place;
}

/** A folder stands for its files, where it has several. */
export function placesOf(files: readonly string[]): string[] {
  const folders = [...new Set(files.map((path) => dirname(path)))];
  const outermost = folders.filter((folder) => !folders.some((other) => other !== folder && isWithin(folder, other)));
  if (outermost.length > MAX_PLACES) return [commonPlace(files)];
  return outermost.map((folder) => commonPlace(files.filter((path) => isWithin(path, folder))));
}

/** The folder whose code a schema in this folder is for. It is never above `limit`. */
export function homeOf(folder: string, limit: string): string {
  if (!isWithin(folder, limit)) return limit;
  return folder !== limit && CONTAINER.test(basename(folder)) ? homeOf(dirname(folder), limit) : folder;
}
