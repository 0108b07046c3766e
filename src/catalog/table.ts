import type { ColumnDefinition, Constraint, ForeignKey, Index, TableName } from "../syntax/ddl/changes.ts";

export interface Distribution {
  readonly column: string;
  /** Tables of one group keep equal keys on one node. */
  readonly group: string;
}

export interface Table extends TableName {
  readonly columns: readonly ColumnDefinition[];
  /** False where a definition could not be read: the table may then have further columns and keys. */
  readonly isComplete: boolean;
  readonly constraints: readonly Constraint[];
  readonly isView: boolean;
  readonly hasOneRow: boolean;
  /** The tables that it inherits from, or is a partition of. */
  readonly parents: readonly string[];
  readonly distribution: Distribution | undefined;
}

export function columnOf(table: Table, name: string): ColumnDefinition | undefined {
  return table.columns.find((column) => column.name === name);
}

export function indexesOf(table: Table): Index[] {
  return table.constraints.filter((constraint) => constraint.kind !== "foreign");
}

export function foreignKeysOf(table: Table): ForeignKey[] {
  return table.constraints.filter((constraint) => constraint.kind === "foreign");
}

export function primaryKeyOf(table: Table | undefined): readonly string[] | undefined {
  return table?.constraints.find(({ kind }) => kind === "primary")?.columns;
}

/** Where the schema does not show a table's keys, `id` is taken to be one. */
export function uniqueKeysOf(table: Table | undefined): (readonly string[])[] {
  const declared = table ? indexesOf(table).flatMap(({ kind, columns }) => (kind === "index" ? [] : [columns])) : [];
  return table?.isComplete && !table.isView ? declared : [...declared, ["id"]];
}
