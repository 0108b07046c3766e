/** Offsets in UTF-16 code units. The end is exclusive. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Name {
  /** As written, without quotes. */
  readonly text: string;
  /** In lower case, for looking up in a schema or in settings. */
  readonly key: string;
  /** Folded as the dialect folds it. Two names of one statement are the same if this is equal. */
  readonly exact: string;
  /** With its quotes, if it has any. */
  readonly quoted?: string;
  /** Written in double quotes, which SQLite and MySQL may read as a string. */
  readonly doubleQuoted?: true;
  /** Made at run time, in whole or in part. */
  readonly dynamic?: true;
}

export type Expr =
  | ColumnRef
  | Star
  | Literal
  | Param
  | HoleExpr
  | Junction
  | Not
  | Comparison
  | In
  | Call
  | Cast
  | Row
  | Exists
  | Subquery
  | Opaque;

export interface ColumnRef extends Span {
  readonly kind: "column";
  readonly qualifier: readonly Name[];
  readonly name: Name;
}

export interface Star extends Span {
  readonly kind: "star";
  readonly qualifier: readonly Name[];
}

export interface Literal extends Span {
  readonly kind: "literal";
  readonly type: "number" | "string" | "boolean" | "null";
  readonly value: string;
  /** Put in to satisfy a grammar, as the null of an empty list is. */
  readonly isAbsent?: true;
}

/** A value that the caller supplies. Parameters with one name have one value; `?` has no name. */
export interface Param extends Span {
  readonly kind: "param";
  readonly name: string | undefined;
}

/** What unknown text may be: a value or a column, any condition, or any condition and further tables. */
export type HoleRole = "column" | "predicate" | "clause";

export interface HoleExpr extends Span {
  readonly kind: "hole";
  readonly role: HoleRole;
  /** The text that makes the hole. Equal names are the same SQL. */
  readonly name: string;
}

export interface Junction extends Span {
  readonly kind: "and" | "or";
  /** None is a junction of the same kind. */
  readonly operands: readonly Expr[];
  /** Set on an AND that is a branch of an OR by precedence alone, with no brackets of its own. */
  readonly bare?: true;
}

interface Not extends Span {
  readonly kind: "not";
  readonly operand: Expr;
}

export type ComparisonOperator = "=" | "<>" | "<" | "<=" | ">" | ">=";

export interface Comparison extends Span {
  readonly kind: "comparison";
  readonly operator: ComparisonOperator;
  /** `<=>`, IS NOT DISTINCT FROM, or SQLite's IS and IS NOT: it takes null for a value, and is never unknown. */
  readonly isNullSafe?: true;
  readonly left: Expr;
  readonly right: Expr;
}

/** `IN` and `= ANY`. A subquery or an array is the list's only member. `NOT IN` and `<> ALL` are a Not around it. */
export interface In extends Span {
  readonly kind: "in";
  readonly left: Expr;
  readonly list: readonly Expr[];
  readonly source: "list" | "array" | "subquery";
}

export interface Call extends Span {
  readonly kind: "call";
  /** In lower case, with its schema if it has one. */
  readonly name: string;
  readonly args: readonly Expr[];
  readonly distinct: boolean;
  /** The PARTITION BY of a window function, and undefined for any other call. */
  readonly partition: readonly Expr[] | undefined;
  /** FILTER, ORDER BY and the like. */
  readonly extras: readonly Expr[];
}

interface Cast extends Span {
  readonly kind: "cast";
  readonly operand: Expr;
}

interface Row extends Span {
  readonly kind: "row";
  readonly items: readonly Expr[];
}

export interface Exists extends Span {
  readonly kind: "exists";
  readonly query: Query;
}

interface Subquery extends Span {
  readonly kind: "subquery";
  readonly query: Query;
}

/** Syntax that no rule needs in detail. It keeps its operands, so that no column or subquery is lost. */
export interface Opaque extends Span {
  readonly kind: "opaque";
  readonly operator: "between" | "like" | "is null" | "is" | "case" | "array" | "default" | "other";
  /** It is BETWEEN or LIKE itself: not a negation, nor another kind of pattern. */
  readonly isPlain?: true;
  /** In `CASE x WHEN a … WHEN b …`, the operands `a` and `b`. */
  readonly matches?: readonly Expr[];
  readonly operands: readonly Expr[];
  /** What a null operand makes of it, where that is known: arithmetic is null, and IS NOT NULL or IS TRUE is false. */
  readonly ofNull?: "null" | "false";
}

export type FromItem = TableRef | DerivedTable | TableFunction | Join | Gap;

interface Aliased extends Span {
  readonly alias: Name | undefined;
  readonly columnAliases: readonly Name[];
}

export interface TableRef extends Aliased {
  readonly kind: "table";
  readonly qualifier: readonly Name[];
  readonly name: Name;
}

export interface DerivedTable extends Aliased {
  readonly kind: "derived";
  readonly query: Query;
  readonly lateral: boolean;
}

export interface TableFunction extends Aliased {
  readonly kind: "function";
  readonly calls: readonly Expr[];
}

export interface Join extends Span {
  readonly kind: "join";
  readonly type: "inner" | "left" | "right" | "full" | "cross";
  readonly left: FromItem;
  readonly right: FromItem;
  readonly on: Expr | undefined;
  readonly using: readonly Name[];
  readonly natural: boolean;
  readonly alias: Name | undefined;
}

/** Unknown text in a FROM clause, which may hold any tables and conditions. */
interface Gap extends Span {
  readonly kind: "gap";
}

export type Query = Select | SetOperation | Values | Insert | Modification | Merge;

export interface Cte {
  readonly name: Name;
  readonly columns: readonly Name[];
  readonly query: Query;
  readonly recursive: boolean;
}

export interface Output {
  readonly expr: Expr;
  readonly alias: Name | undefined;
}

interface WithCtes extends Span {
  readonly ctes: readonly Cte[];
}

export interface Returning {
  readonly outputs: readonly Output[];
  /** The names that RETURNING WITH gives to the old and the new row. */
  readonly rowAliases?: readonly Name[];
}

export interface Paging {
  readonly orderBy: readonly Expr[];
  readonly limit: Expr | undefined;
  readonly offset: Expr | undefined;
  /** Where there is an offset, the token before LIMIT, OFFSET or FETCH. */
  readonly lastBeforePaging?: Span | undefined;
}

export interface Select extends WithCtes, Paging {
  readonly kind: "select";
  readonly distinct: boolean;
  readonly distinctOn: readonly Expr[];
  readonly outputs: readonly Output[];
  readonly from: readonly FromItem[];
  readonly where: Expr | undefined;
  readonly groupBy: readonly Expr[];
  readonly having: Expr | undefined;
  /** WINDOW and QUALIFY. */
  readonly extras: readonly Expr[];
}

export interface SetOperation extends WithCtes, Paging {
  readonly kind: "set";
  readonly operator: "union" | "union all" | "intersect" | "except";
  readonly branches: readonly Query[];
}

interface Values extends WithCtes {
  readonly kind: "values";
  readonly rows: readonly (readonly Expr[])[];
}

export interface Assignment {
  readonly column: ColumnRef;
  readonly value: Expr;
}

interface Upsert {
  /** The columns of ON CONFLICT, where they are named. */
  readonly conflict: readonly Name[];
  readonly assignments: readonly Assignment[];
  readonly where: Expr | undefined;
}

export interface Insert extends WithCtes, Returning {
  readonly kind: "insert";
  readonly target: TableRef;
  readonly columns: readonly Name[];
  /** Undefined for DEFAULT VALUES. */
  readonly source: Query | undefined;
  readonly upsert: Upsert | undefined;
}

export interface Modification extends WithCtes, Returning {
  readonly kind: "update" | "delete";
  /** Undefined in MySQL's multi-table forms, where the targets are among the FROM items. */
  readonly target: TableRef | undefined;
  /** The names before FROM in a multi-table DELETE. */
  readonly deletes: readonly Name[];
  readonly assignments: readonly Assignment[];
  readonly from: readonly FromItem[];
  readonly where: Expr | undefined;
}

export interface MergeAction {
  readonly condition: Expr | undefined;
  readonly assignments: readonly Assignment[];
  readonly insert: { readonly columns: readonly Name[]; readonly values: readonly Expr[] } | undefined;
}

export interface Merge extends WithCtes, Returning {
  readonly kind: "merge";
  readonly target: TableRef;
  readonly source: FromItem;
  readonly on: Expr;
  readonly actions: readonly MergeAction[];
}
