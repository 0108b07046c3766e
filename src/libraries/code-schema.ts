import type { FileChanges } from "../catalog/schema.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { Evaluator } from "../typescript/values/evaluator.ts";
import type { Module } from "../typescript/values/module.ts";
import type { Call } from "../typescript/values/value.ts";

/** The files of one schema. Their models may refer to each other, and to others that they import. */
export interface ModelFiles {
  readonly modules: readonly Module[];
  readonly evaluator: Evaluator;
  /** The dialect of the settings or of the package, if there is one. */
  readonly dialect: Dialect | undefined;
  /** What the tool's configuration says of its models, such as how it spells their names. */
  readonly options: Readonly<Record<string, unknown>>;
}

/** How an ORM's models, written in TypeScript or JavaScript, define a schema. */
export interface ModelReader {
  /** Whether a file may define models. A hook asks it of every file in a package, so it must be quick. */
  readonly areIn: (text: string) => boolean;
  read(files: ModelFiles): Promise<FileChanges[]>;
}

/** What one call in a migration does, or undefined if the call is not this library's. */
export type StepReader = (call: Call, evaluator: Evaluator, dialect: Dialect | undefined) => SchemaChange[] | undefined;
