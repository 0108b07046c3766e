import { readText } from "../source/decode.ts";
import { dialectOfScript, type Dialects } from "../source/infer-dialect.ts";
import { causeOf } from "../source/input-error.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";
import type { RoutineChange } from "../syntax/ddl/routines.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { readScript } from "../syntax/script/read-script.ts";
import { changesOf } from "../syntax/statement.ts";
import { Catalog } from "./catalog.ts";
import { Lineages } from "./lineage.ts";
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
  readonly routines?: readonly RoutineChange[];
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
  const routines: RoutineChange[] = [];
  for await (const chunk of readScript(text, {
    dialect: dialectOfScript(text, dialects),
    definitionsOnly: true,
  })) {
    statements.push(...chunk.statements.map(changesOf).filter((changes) => changes.length > 0));
    routines.push(...(chunk.routines ?? []));
  }
  return { path, statements, ...(routines.length > 0 && { routines }) };
}

/** Reads files of plain SQL. */
export async function readChanges(files: readonly SchemaFile[], dialects: Dialects): Promise<FileChanges[]> {
  const read: FileChanges[] = [];
  for (const file of files)
    read.push(file.problem ? unreadFile(file.path, file.problem) : await readDdl(file, dialects));
  return read;
}

/** What one series of files defines, at its end and before each of them. */
export class Schema {
  readonly catalog: Catalog;
  readonly files: readonly FileChanges[];
  readonly lineages = new Lineages();
  /** The names of the tables and views that it creates, and still has at its end. */
  readonly created: ReadonlySet<string>;
  readonly dialect: Dialect | undefined;
  /** `history[n]` is the catalog before file `n`. It is filled as far as is asked for. */
  private readonly history: Catalog[];

  /** `ground` is what is there before the first file. */
  constructor(files: readonly FileChanges[], ground = new Catalog()) {
    this.files = files;
    this.history = [ground];
    this.catalog = replay(new Catalog(ground), files);
    this.dialect = files.find(({ dialect }) => dialect)?.dialect;
    for (const change of files.flatMap(({ statements }) => statements.flat())) this.lineages.note(change);
    this.created = new Set(this.catalog.all().flatMap(({ name }) => (this.lineages.of(name).isCreated ? name : [])));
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
