import type { Span } from "../ast.ts";

/** All names here are in lower case. */
export interface TableName {
  readonly schema: string | undefined;
  readonly name: string;
}

export interface ColumnDefinition {
  readonly name: string;
  /** As a query must write it, where the name in lower case would not do. */
  readonly spelling?: string;
  readonly type: string;
  /** The database fills it when an INSERT leaves it out. */
  readonly hasDefault: boolean;
  /** Its type or default is a UUID or the like, which is unique across databases. */
  readonly isUuid: boolean;
}

export interface Index {
  readonly kind: "primary" | "unique" | "index";
  readonly name: string | undefined;
  /** An expression counts as the first column that it reads. */
  readonly columns: readonly string[];
  readonly span?: Span;
}

export interface ForeignKey {
  readonly kind: "foreign";
  readonly name: string | undefined;
  readonly columns: readonly string[];
  readonly table: TableName;
  /** Empty for the other table's primary key. */
  readonly references: readonly string[];
}

export type Constraint = Index | ForeignKey;

export type TableChange =
  | { readonly action: "create"; readonly ifAbsent: boolean; readonly isView?: boolean; readonly hasOneRow?: boolean }
  | { readonly action: "drop" }
  | { readonly action: "rename"; readonly to: TableName }
  /** Something changed that could not be read, so the table may have any column. */
  | { readonly action: "forget" }
  /** A child follows later changes to its parent's columns; a copy does not. */
  | { readonly action: "copy"; readonly from: TableName; readonly keys: boolean; readonly isChild: boolean }
  | { readonly action: "add-column"; readonly column: ColumnDefinition }
  | { readonly action: "alter-column"; readonly name: string; readonly to: Partial<ColumnDefinition> }
  | { readonly action: "drop-column"; readonly name: string }
  | { readonly action: "add-constraint"; readonly constraint: Constraint }
  | { readonly action: "drop-constraint"; readonly name: string }
  | { readonly action: "rename-constraint"; readonly name: string; readonly to: string }
  | {
      readonly action: "distribute";
      readonly column: string | undefined;
      readonly colocateWith: string | undefined;
      readonly shardCount: string | undefined;
    }
  | { readonly action: "undistribute" };

/** Without a table, the change applies to every table: DROP INDEX names none. */
export type SchemaChange = TableChange & { readonly table: TableName | undefined };
