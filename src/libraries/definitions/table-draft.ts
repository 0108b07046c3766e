import type { Model } from "../../catalog/model.ts";
import type { FileChanges } from "../../catalog/schema.ts";
import { FORGET, onTable, type SchemaChange, type TableChange, type TableName } from "../../syntax/ddl/changes.ts";
import type { Written } from "../../typescript/values/value.ts";
import type { Doubt } from "./given.ts";
import { columnOf, tableNamed, type ColumnFacts } from "./table-changes.ts";

/** A table while it is being read: other models may still add columns and keys to it. */
export class TableDraft {
  readonly name: TableName;
  /** Without its schema, in the letter case that the database gets. */
  readonly spelling: string;
  readonly columns = new Map<string, ColumnFacts>();
  readonly keys: TableChange[] = [];
  readonly doubts: Doubt[] = [];
  isView = false;

  constructor(name: string, schema: string | undefined) {
    this.name = tableNamed(name, schema);
    this.spelling = name.split(".").at(-1) ?? name;
  }

  /** The first to define a column says what it is. */
  add(column: ColumnFacts): void {
    if (!this.columns.has(column.name)) this.columns.set(column.name, column);
  }

  get changes(): SchemaChange[] {
    const { isView } = this;
    // A model need not list all the columns of its view.
    const isIncomplete = isView || this.doubts.some(({ isRaised }) => isRaised);
    return onTable(this.name, [
      { action: "create", ifAbsent: false, isView },
      ...[...this.columns.values()].map((column) => ({ action: "add-column", column: columnOf(column) }) as const),
      ...this.keys,
      ...(isIncomplete ? [FORGET] : []),
    ]);
  }
}

/** What one definition in code gives. */
export interface Defined {
  readonly place: Written;
  readonly tables: readonly TableDraft[];
  readonly model: Model;
}

export function byFile(definitions: readonly Defined[]): FileChanges[] {
  const files = new Map<string, { path: string; statements: SchemaChange[][]; models: Model[] }>();
  for (const { place, tables, model } of definitions) {
    const { path } = place.module;
    const file = files.get(path) ?? { path, statements: [], models: [] };
    file.statements.push(...tables.map(({ changes }) => changes));
    file.models.push(model);
    files.set(path, file);
  }
  return [...files.values()];
}

/** A model whose table has no known name defines nothing, and the user is told so. */
export function unnamedTable(model: string, { module, node }: Written): FileChanges {
  const line = module.program.text.slice(0, node.start).split("\n").length;
  const problem = `the name of the table of ${model || "a model"} is only known at run time`;
  return { path: module.path, statements: [], problem, line };
}
