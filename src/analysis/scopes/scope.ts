import type { Sharding } from "../../catalog/sharding.ts";
import { columnOf, type Table } from "../../catalog/table.ts";
import type {
  ColumnRef,
  DerivedTable,
  Exists,
  Expr,
  HoleExpr,
  Join,
  Name,
  Output,
  Query,
  Star,
  TableFunction,
  TableRef,
} from "../../syntax/ast.ts";
import type { TableName } from "../../syntax/ddl/changes.ts";

interface TableSource {
  readonly kind: "table";
  readonly name: TableName;
  readonly table: Table | undefined;
  readonly sharding: Sharding | undefined;
  /** Key columns as the settings spell them, by their names in lower case. */
  readonly spellings?: ReadonlyMap<string, string> | undefined;
}

/** A derived table or a CTE. */
export interface QuerySource {
  readonly kind: "query";
  /** Where a recursive CTE reads itself, this is its first branch. */
  readonly relation: Relation;
  readonly columnNames: readonly Name[];
  readonly isRecursion: boolean;
}

/** A table function, or anything else whose rows are made on purpose and whose columns are unknown. */
interface FunctionSource {
  readonly kind: "function";
}

/** A FROM item, or the target of a write. */
export interface Item {
  readonly node: TableRef | DerivedTable | TableFunction;
  readonly block: Block;
  /** The name that qualifies its columns. */
  readonly name: Name | undefined;
  readonly source: TableSource | QuerySource | FunctionSource;
}

export type TableItem = Item & { readonly node: TableRef; readonly source: TableSource };

export interface JoinedItems {
  readonly node: Join;
  readonly left: readonly Item[];
  readonly right: readonly Item[];
}

export interface Condition {
  readonly expr: Expr;
  /** Undefined for WHERE, HAVING and MERGE's ON. */
  readonly join: JoinedItems | undefined;
}

/** One SELECT, UPDATE, DELETE, MERGE, INSERT or VALUES, without the queries inside it. */
export interface Block {
  readonly node: Exclude<Query, { kind: "set" }>;
  /** The scope that its correlated references read. */
  readonly outer: Scope | undefined;
  readonly items: Item[];
  readonly joins: JoinedItems[];
  readonly conditions: Condition[];
  /** The items whose rows it inserts, changes or deletes. */
  readonly targets: Item[];
  /** Unknown text in it may add tables and conditions. */
  isOpen: boolean;
}

export interface Scope {
  readonly block: Block;
  readonly items: readonly Item[];
}

/** A whole query: one block, or the branches of a set operation. */
export interface Relation {
  readonly query: Query;
  readonly branches: readonly Block[];
  /** Every block and every use of a name in it, at any depth. */
  readonly blocks: readonly Block[];
  readonly uses: readonly Use[];
}

export type Clause = "outputs" | "from" | "condition" | "group" | "having" | "order" | "other";

export interface Use {
  readonly node: ColumnRef | HoleExpr | Star;
  readonly scope: Scope;
  readonly clause: Clause;
}

export type Reference =
  /** It belongs to one of `items`. Without a name, it may be any column. `isShown` if its item is known to have it. */
  | {
      readonly kind: "column";
      readonly items: readonly Item[];
      readonly name: string | undefined;
      readonly isShown: boolean;
    }
  | { readonly kind: "value"; readonly name: string }
  | { readonly kind: "alias"; readonly output: Output }
  /** It may be a value, or a column of any item. `isUndeclared` if its qualifier certainly names nothing. */
  | {
      readonly kind: "unknown";
      readonly name: string;
      readonly isUndeclared: boolean;
      /** It can only belong to a statement around this one, which is not seen. */
      readonly isOfOuterRow?: boolean;
    };

export type ColumnReference = Reference & { readonly kind: "column" };

export interface ExistsUse {
  readonly node: Exists;
  readonly scope: Scope;
  readonly relation: Relation;
}

/** `x IN (SELECT …)` or `x = (SELECT …)`. */
export interface Membership {
  readonly left: Expr;
  readonly isIn: boolean;
  readonly relation: Relation;
}

/** A comparison, IN, OR or CASE, wherever it stands. */
export interface Test {
  readonly node: Expr;
  readonly parent: Expr | undefined;
  readonly clause: Clause;
  /** An odd number of NOTs apply to it, directly or through AND and OR. */
  readonly isNegated: boolean;
}

/** A statement with its names resolved. */
export interface Scopes {
  readonly root: Relation;
  readonly relations: ReadonlyMap<Query, Relation>;
  readonly references: ReadonlyMap<Expr, Reference>;
  readonly exists: readonly ExistsUse[];
  readonly memberships: readonly Membership[];
  readonly tests: readonly Test[];
}

export function isTable(item: Item): item is TableItem {
  return item.source.kind === "table";
}

export function tableOf(item: Item): Table | undefined {
  return item.source.kind === "table" ? item.source.table : undefined;
}

export function shardingOfItem(item: Item): Sharding | undefined {
  return item.source.kind === "table" ? item.source.sharding : undefined;
}

/** The block of a derived table or CTE that is no set operation. */
export function onlyBlockOf({ source }: Item): Block | undefined {
  return source.kind === "query" && source.relation.branches.length === 1 ? source.relation.branches[0] : undefined;
}

/** Whether a column is a part of the key by which its table's rows are placed. */
export function isShardKey(item: Item, column: string): boolean {
  return !!shardingOfItem(item)?.keys.some(({ columns, isPrimary }) => isPrimary && columns.includes(column));
}

/** A scope and those around it, innermost first. */
export function scopeChain(scope: Scope | undefined): Scope[] {
  const chain: Scope[] = [];
  for (let at = scope; at; at = at.block.outer) chain.push(at);
  return chain;
}

/** How a message names an item. */
export function labelOf(item: Item): string {
  return item.node.kind === "table" ? item.node.name.text : (item.name?.text ?? "the subquery");
}

/** Two items' labels, by alias where they are one table. */
export function labelsOf(a: Item, b: Item): [string, string] {
  const withAlias = (item: Item): string =>
    item.node.alias ? `${labelOf(item)} ${item.node.alias.text}` : labelOf(item);
  return labelOf(a) === labelOf(b) ? [withAlias(a), withAlias(b)] : [labelOf(a), labelOf(b)];
}

/** A column as the schema spells it, or else the settings. */
export function spelled(item: Item, column: string): string {
  const table = tableOf(item);
  const inSettings = item.source.kind === "table" ? item.source.spellings?.get(column) : undefined;
  return (
    (table && columnOf(table, column)?.spelling) ?? shardingOfItem(item)?.spellings?.get(column) ?? inSettings ?? column
  );
}

/** A column of an item, as SQL that can be pasted into the statement. */
export function qualified(item: Item, column: string): string {
  return item.name ? `${item.name.quoted ?? item.name.text}.${spelled(item, column)}` : spelled(item, column);
}
