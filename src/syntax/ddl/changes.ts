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
  /** Absent where the source does not say. The catalog sets it on a primary key's columns. */
  readonly isNotNull?: boolean;
  /** A CHECK was seen to keep nulls out of it. That may since have been dropped. */
  readonly hasNullCheck?: true;
  /** The names under which the CHECK that allows it only one value may be dropped. */
  readonly fixedBy?: readonly string[] | undefined;
}

/** One of the conditions that a partial index's WHERE joins with AND. */
export interface IndexCondition {
  /** The columns that it reads. */
  readonly columns: readonly string[];
  /** What it asks of its one column, if it is that simple. */
  readonly test: "null" | "not null" | "false" | "other";
}

export interface Index {
  readonly kind: "primary" | "unique" | "index";
  readonly name: string | undefined;
  /** An expression counts as all the columns that it reads: rows that agree in those agree in it. */
  readonly columns: readonly string[];
  /** Some of `columns` come from expressions, and may be other words. The catalog keeps those that the table has. */
  readonly hasExpressions?: boolean;
  /** Set on a partial index. `readIndexPredicate` makes it from text. */
  readonly predicate?: readonly IndexCondition[];
  readonly span?: Span | undefined;
}

export interface ForeignKey {
  readonly kind: "foreign";
  readonly name: string | undefined;
  readonly columns: readonly string[];
  readonly table: TableName;
  /** Empty for the other table's primary key. */
  readonly references: readonly string[];
  /** It comes from the rc's `references`, so the database neither enforces it nor has an index for it. */
  readonly isDeclared?: boolean;
}

export type Constraint = Index | ForeignKey;

export type Command = "select" | "insert" | "update" | "delete";

/** "usage" is that of the table's schema. */
export type Privilege = Command | "usage";

/**
 * "true" holds for every row, and "signed-in" does for any signed-in user. "owner" is a WITH CHECK that asks only for the
 * caller's id in a column. "condition" is anything else, also text that is made at run time.
 */
export type PolicyTest = "absent" | "true" | "signed-in" | "owner" | "condition";

export interface Policy {
  /** In lower case unless it is quoted. */
  readonly name: string;
  readonly isPermissive: boolean;
  readonly command: Command | "all";
  /** `public` where the policy names none. */
  readonly roles: readonly string[];
  readonly using: PolicyTest;
  readonly check: PolicyTest;
  /** The catalog sets it after a DROP POLICY whose names are made at run time. */
  readonly mayBeDropped?: boolean;
}

/** What one GRANT or REVOKE says. */
export interface PrivilegeChange {
  readonly isGranted: boolean;
  readonly privileges: readonly Privilege[];
  readonly roles: readonly string[];
}

/** All that a statement can have done, where only its names are made at run time. "widens" takes no access away. */
export type UnreadEffect = "switches" | "drops-policy" | "widens";

export type SecurityChange =
  | { readonly action: "row-security"; readonly to: { readonly isEnabled?: boolean; readonly isForced?: boolean } }
  | { readonly action: "create-policy"; readonly policy: Policy }
  | { readonly action: "alter-policy"; readonly name: string; readonly to: Partial<Policy> }
  | { readonly action: "drop-policy"; readonly name: string }
  | ({ readonly action: "privileges" } & PrivilegeChange)
  /** A function can turn row-level security on. Whenever it runs, it may do so for any table, also a later one. */
  | { readonly action: "may-enable-security" }
  /** Row-level security, policies or grants changed in a way that could not be read. */
  | { readonly action: "forget-security"; readonly only?: UnreadEffect };

/** Citus's. What a call leaves out is undefined. */
export interface Distribute {
  readonly action: "distribute";
  readonly column: string | undefined;
  readonly colocateWith: string | undefined;
  readonly shardCount: string | undefined;
  /** The tables that were co-located with it stay so. */
  readonly cascades?: boolean;
}

/** These concern no table, but how later changes are read. */
export type SettingChange =
  /** The schemas in which unqualified names are sought, and in the first of which they are created. */
  | { readonly action: "search-path"; readonly schemas: readonly string[] }
  | { readonly action: "shard-count"; readonly count: string | undefined }
  /** For the tables that are created later, in `inSchema` or else anywhere. */
  | ({ readonly action: "default-privileges" } & PrivilegeChange);

export interface Creation {
  readonly action: "create";
  readonly ifAbsent: boolean;
  readonly isView?: boolean;
  readonly hasOneRow?: boolean;
  readonly isTemporary?: boolean;
  readonly isForeign?: boolean;
}

export type TableChange =
  | Creation
  | { readonly action: "drop" }
  | { readonly action: "rename"; readonly to: TableName }
  /** Its schema is renamed. */
  | { readonly action: "move"; readonly to: string }
  /** Something changed that could not be read, so the table is incomplete: it may have any column. */
  | { readonly action: "forget" }
  /** A child follows later changes to its parent's columns; a copy does not. A child with `keys` is a partition. */
  | { readonly action: "copy"; readonly from: TableName; readonly keys: boolean; readonly isChild: boolean }
  /** It takes the names of another table's columns, by `SELECT *`. */
  | { readonly action: "select-all"; readonly from: TableName }
  | { readonly action: "detach"; readonly from: TableName }
  | { readonly action: "add-column"; readonly column: ColumnDefinition; readonly ifAbsent?: boolean }
  | { readonly action: "alter-column"; readonly name: string; readonly to: Partial<ColumnDefinition> }
  /** A CHECK, whose name is `check` if it has one, allows the column only one value. */
  | { readonly action: "fix-column"; readonly column: string; readonly check: string | undefined }
  /** With `shrinksIndexes`, as in MySQL, an index loses the column and keeps its others. */
  | { readonly action: "drop-column"; readonly name: string; readonly shrinksIndexes?: boolean }
  | { readonly action: "add-constraint"; readonly constraint: Constraint }
  /** In MySQL a foreign key and an index may have one name, and `only` says which is meant. */
  | { readonly action: "drop-constraint"; readonly name: string; readonly only?: "foreign" | "index" }
  /** With `isPrimary`, a unique index also becomes the primary key. */
  | { readonly action: "rename-constraint"; readonly name: string; readonly to: string; readonly isPrimary?: boolean }
  | Distribute
  /** With `cascades`, so are all the tables that foreign keys connect it to. */
  | { readonly action: "undistribute"; readonly cascades?: boolean }
  | SecurityChange
  | SettingChange;

/** Without a table, the change applies to every table, or to those of `inSchema`: DROP INDEX names none. */
export type SchemaChange = TableChange & {
  readonly table: TableName | undefined;
  readonly inSchema?: string;
  /** The statement says IF EXISTS, so it is no sign that a table which was removed is back. */
  readonly ifPresent?: boolean;
};

export const FORGET: TableChange = { action: "forget" };

/** A partial index's condition that could not be read. */
export const UNKNOWN_CONDITION: IndexCondition = { columns: [], test: "other" };

/** The new key comes first: V8 gives `{ ...old, key }` a hidden class of its own each time, which triples its size. */
export function onTable(table: TableName | undefined, changes: readonly TableChange[]): SchemaChange[] {
  return changes.map((change) => ({ table, ...change }));
}
