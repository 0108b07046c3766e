import type { ForeignKey, TableName } from "../syntax/ddl/changes.ts";

/** The change to a catalog that one entry of the rc's `references` makes. */
export interface Reference {
  readonly action: "add-constraint";
  readonly table: TableName;
  readonly constraint: ForeignKey;
}

/** From `table` or `schema.table`. */
export function tableNamed(written: string): TableName {
  const [name = "", schema] = written.toLowerCase().split(".").reverse();
  return { schema, name };
}

function columnNamed(written: string): { table: TableName; column: string } {
  const dot = written.lastIndexOf(".");
  return { table: tableNamed(written.slice(0, dot)), column: written.slice(dot + 1).toLowerCase() };
}

/** The entries of several layers add up, and a later one for the same column wins. */
export function referencesOf(layers: readonly (Readonly<Record<string, string>> | undefined)[]): Reference[] {
  const entries = layers.flatMap((layer) => Object.entries(layer ?? {}));
  return [...new Map(entries.map(([from, to]) => [from.toLowerCase(), to]))].map(([source, target]) => {
    const [from, to] = [columnNamed(source), columnNamed(target)];
    return {
      action: "add-constraint",
      table: from.table,
      constraint: {
        kind: "foreign",
        name: undefined,
        columns: [from.column],
        table: to.table,
        references: [to.column],
        isDeclared: true,
      },
    };
  });
}
