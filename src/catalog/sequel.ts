import type { SchemaChange, TableName } from "../syntax/ddl/changes.ts";
import type { FileChanges } from "./schema.ts";

/** What else is run on the database that a file defines. */
export interface Sequel {
  /** The file as the schema read it, if it is a part of the schema. */
  readonly own: FileChanges | undefined;
  /** What the files that are run after it do to tables of these names, in order. See `Timeline.bearingOn`. */
  later(names: Set<string>): Iterable<SchemaChange>;
  /** What those do that may be run before it, after it or never: other sources, and scripts beside the migrations. */
  unordered(names: Set<string>): Iterable<SchemaChange>;
  /** Whether it only repeats, or once said, what migrations say of a table. So it is with a dump. */
  isOverruledOn(table: TableName): boolean;
}

export function* changesIn(files: readonly FileChanges[]): Generator<SchemaChange> {
  for (const { statements } of files) for (const changes of statements) yield* changes;
}
