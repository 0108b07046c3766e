import type {
  ColumnDefinition,
  Constraint,
  ForeignKey,
  Index,
  IndexCondition,
  TableName,
} from "../syntax/ddl/changes.ts";
import type { Security } from "./security.ts";

const DEFAULT_SCHEMAS = new Set(["public", "dbo", "main", "temp", "pg_temp"]);

export interface Distribution {
  readonly column: string;
  /** Tables of one group keep equal keys on one node. */
  readonly group: string;
  readonly shardCount?: string | undefined;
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
  readonly isPartition?: boolean;
  readonly isTemporary?: boolean;
  readonly distribution: Distribution | undefined;
  /** Absent where no statement speaks of it. `securityOf` fills that in. */
  readonly security?: Security | undefined;
  /** Nothing defines it: only a policy, or a key in the rc, names it. */
  readonly isOnlyMentioned?: boolean;
}

/** Undefined stands for the default schema, whatever the engine calls it. */
export function schemaOf({ schema }: Pick<TableName, "schema">): string | undefined {
  return schema !== undefined && DEFAULT_SCHEMAS.has(schema) ? undefined : schema;
}

export function isSameTable(a: TableName, b: TableName): boolean {
  return a.name === b.name && schemaOf(a) === schemaOf(b);
}

export function emptyTable(name: TableName, isComplete: boolean): Table {
  return {
    schema: schemaOf(name),
    name: name.name,
    columns: [],
    isComplete,
    constraints: [],
    isView: false,
    hasOneRow: false,
    parents: [],
    distribution: undefined,
  };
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

/** The constraints that the database has, without the foreign keys that only the rc declares. */
export function enforcedConstraintsOf(table: Table): Constraint[] {
  return table.constraints.filter((constraint) => constraint.kind !== "foreign" || !constraint.isDeclared);
}

export function primaryKeyOf(table: Table | undefined): readonly string[] | undefined {
  return table?.constraints.find(({ kind }) => kind === "primary")?.columns;
}

/** The columns of its target that a foreign key refers to. */
export function referencedBy({ references }: ForeignKey, target: Table | undefined): readonly string[] {
  return references.length > 0 ? references : (primaryKeyOf(target) ?? ["id"]);
}

/** Code reads as if softly deleted rows were gone, and often a library adds that condition for it. */
function leavesOutDeleted({ columns: [column = ""], test }: IndexCondition): boolean {
  return (test === "null" || test === "false") && /delet|remov|archiv|discard|destroy|trash/.test(column);
}

/**
 * Where the schema does not show a table's keys, `id` and `_id` are taken to be keys. A partial index is a key only for a query
 * that may keep to its rows, by testing the columns of its predicate.
 */
export function uniqueKeysOf(
  table: Table | undefined,
  isTested: (column: string) => boolean = () => true,
): (readonly string[])[] {
  const mayHold = (condition: IndexCondition): boolean =>
    condition.columns.length === 0 || leavesOutDeleted(condition) || condition.columns.some(isTested);
  const declared = (table ? indexesOf(table) : [])
    .filter(({ kind, predicate = [] }) => kind !== "index" && predicate.every(mayHold))
    .map(({ columns }) => columns);
  return table?.isComplete && !table.isView ? declared : [...declared, ["id"], ["_id"]];
}

/** Whether a CHECK allows the column only one value. */
export function isFixed(table: Table | undefined, column: string): boolean {
  return !!table && !!columnOf(table, column)?.fixedBy;
}

/** Whether it is a view of one row, or has a key that can take only one value. */
export function holdsOneRow(table: Table): boolean {
  return (
    table.hasOneRow ||
    indexesOf(table).some(
      ({ kind, columns, predicate }) => kind !== "index" && !predicate && columns.every((name) => isFixed(table, name)),
    )
  );
}
