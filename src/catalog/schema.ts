import { readText } from "../source/decode.ts";
import { dialectOfScript, type Dialects } from "../source/infer-dialect.ts";
import { causeOf } from "../source/input-error.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { readScript } from "../syntax/script/read-script.ts";
import { changesOf } from "../syntax/statement.ts";
import { Catalog } from "./catalog.ts";
import type { Model } from "./model.ts";

export interface SchemaFile {
  readonly path: string;
  readonly text: string;
  /** Why the file could not be read, if so. */
  readonly problem?: string;
}

/** What a file does to the schema, one list for each statement. It is plain data, so that it can be cached. */
export interface FileChanges {
  readonly path: string;
  readonly statements: readonly (readonly SchemaChange[])[];
  readonly models?: readonly Model[] | undefined;
  /** The dialect that the file itself declares. */
  readonly dialect?: Dialect | undefined;
  readonly problem?: string | undefined;
  /** Where the problem is. */
  readonly line?: number | undefined;
}

export function readSchemaFile(path: string): SchemaFile {
  try {
    return { path, text: readText(path, "") };
  } catch (error) {
    return { path, text: "", problem: causeOf(error).replace(/^: /, "") };
  }
}

/** A file that was not read may have changed any table. */
export function unreadFile(path: string, problem: string): FileChanges {
  return { path, statements: [[{ table: undefined, action: "forget" }]], problem };
}

async function readDdl({ path, text }: SchemaFile, dialects: Dialects): Promise<FileChanges> {
  const statements: (readonly SchemaChange[])[] = [];
  for await (const chunk of readScript(text, {
    dialect: dialectOfScript(text, dialects),
    definitionsOnly: true,
  })) {
    statements.push(...chunk.statements.map(changesOf).filter((changes) => changes.length > 0));
  }
  return { path, statements };
}

/** Reads files of plain SQL. */
export async function readChanges(files: readonly SchemaFile[], dialects: Dialects): Promise<FileChanges[]> {
  const read: FileChanges[] = [];
  for (const file of files)
    read.push(file.problem ? unreadFile(file.path, file.problem) : await readDdl(file, dialects));
  return read;
}

/** A project's schema, at its end and before each of its migrations. */
export class Schema {
  readonly catalog: Catalog;
  readonly files: readonly FileChanges[];
  /** `history[n]` is the catalog before file `n`. It is filled as far as is asked for. */
  private readonly history: Catalog[] = [new Catalog()];

  constructor(files: readonly FileChanges[]) {
    this.files = files;
    this.catalog = replay(new Catalog(), files);
  }

  /** The catalog that the first `count` files leave. */
  after(count: number): Catalog {
    for (let done = this.history.length - 1; done < count; done++)
      this.history.push(replay(new Catalog(this.history[done]), this.files.slice(done, done + 1)));
    return new Catalog(this.history[count]);
  }
}

function replay(catalog: Catalog, files: readonly FileChanges[]): Catalog {
  for (const { statements } of files) for (const changes of statements) catalog.apply(changes, true);
  return catalog;
}
