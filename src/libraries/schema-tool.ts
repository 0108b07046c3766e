import type { FileChanges, SchemaFile } from "../catalog/schema.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { ModelFiles, ModelReader, StepReader } from "./code-schema.ts";

/** A file's text, or undefined if it cannot be read. */
export type ReadFile = (path: string) => string | undefined;

/** A language of a tool's own for schemas. */
export interface SchemaLanguage {
  readonly extension: string;
  /** Sorts the files that a search found into schemas. */
  group(paths: readonly string[], read: ReadFile): string[][];
  /** The files of one schema are given together, as they refer to each other. */
  read(files: readonly SchemaFile[]): Promise<FileChanges[]>;
}

/** A place that a tool's configuration names. */
export interface Pointer {
  /** Files, folders or globs, relative to the configuration. */
  readonly patterns: readonly string[];
  readonly holds: "sql" | "code" | "own language";
  readonly dialect?: Dialect | undefined;
  readonly options?: ModelFiles["options"];
}

export interface ToolConfig {
  /** Its path, with forward slashes. */
  readonly file: RegExp;
  /** `config` is the file as plain data, and may have any shape. */
  pointers(config: unknown): Pointer[];
}

/** What a library says of schemas. */
export interface SchemaTool {
  readonly configs?: readonly ToolConfig[];
  /** The path, with forward slashes, of a file that undoes a migration. */
  readonly downFile?: RegExp;
  /** The text of the comment lines that start a file's two halves. */
  readonly sections?: { readonly up?: RegExp; readonly down: RegExp };
  /** The files that it runs, in its order, or undefined if they are not laid out in its way. */
  readonly order?: (paths: readonly string[], read: ReadFile) => string[] | undefined;
  /** Opens the comments in which it keeps definitions. */
  readonly uncomment?: (text: string) => string;
  readonly language?: SchemaLanguage;
  readonly models?: ModelReader;
  /** Loads the reader of the calls that change a schema in a migration. */
  readonly steps?: () => Promise<StepReader>;
}

const ENGINES = new Map<unknown, Dialect>([
  ["postgresql", "postgresql"],
  ["postgres", "postgresql"],
  ["pg", "postgresql"],
  ["cockroachdb", "postgresql"],
  ["mysql", "mysql"],
  ["singlestore", "mysql"],
  ["sqlite", "sqlite"],
  ["sqlite3", "sqlite"],
  ["turso", "sqlite"],
  ["sqlserver", "transactsql"],
  ["mssql", "transactsql"],
]);

/** The dialect of an engine, as tools' configuration names it. */
export function dialectNamed(engine: unknown): Dialect | undefined {
  return ENGINES.get(engine);
}

export function valueAt(data: unknown, ...keys: string[]): unknown {
  return keys.reduce((value, key) => (Object(value) as Record<string, unknown>)[key], data);
}

/** The text, or the list of texts, under some keys. */
export function textsAt(data: unknown, ...keys: string[]): string[] {
  return [valueAt(data, ...keys)].flat().filter((each): each is string => typeof each === "string" && each !== "");
}
