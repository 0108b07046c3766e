import type { FileChanges, SchemaFile } from "../catalog/schema.ts";

/** A file's text, or undefined if it cannot be read. */
export type ReadFile = (path: string) => string | undefined;

/** A language of a tool's own for schemas. */
export interface SchemaLanguage {
  readonly extension: string;
  /** The files of one schema are given together, as they refer to each other. */
  read(files: readonly SchemaFile[]): Promise<FileChanges[]>;
}

/** What a library says of schemas. */
export interface SchemaTool {
  /** The path, with forward slashes, of a file that undoes a migration. */
  readonly downFile?: RegExp;
  /** The text of the comment lines that start a file's two halves. */
  readonly sections?: { readonly up?: RegExp; readonly down: RegExp };
  /** The files that it runs, in its order, or undefined if they are not laid out in its way. */
  readonly order?: (paths: readonly string[], read: ReadFile) => string[] | undefined;
  /** Opens the comments in which it keeps definitions. */
  readonly uncomment?: (text: string) => string;
  readonly language?: SchemaLanguage;
}
