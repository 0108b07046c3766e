/** sqllint's whole public API. */

export type Dialect =
  "postgresql" | "mysql" | "mariadb" | "sqlite" | "transactsql" | "bigquery" | "snowflake" | "redshift";

export type Level = "off" | "warn" | "error";

/** Lines and columns start at 1 and count UTF-16 code units. The end is exclusive. */
export interface Finding {
  readonly rule: string;
  readonly severity: "error" | "warning";
  readonly message: string;
  /** Empty if the rule gave none. */
  readonly help: string;
  /** Relative to the working folder, with `/`. */
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly endLine: number;
  readonly endColumn: number;
}

export interface Summary {
  readonly files: number;
  readonly statements: number;
  readonly analyzed: number;
  readonly errors: number;
  readonly warnings: number;
}

export interface Result {
  readonly findings: readonly Finding[];
  readonly summary: Summary;
  /** One message for each path, file or configuration that could not be used. The rest was linted. */
  readonly failures: readonly string[];
  /** Such as that a file was read only in part. Absent if there are none. */
  readonly notices?: readonly string[];
}

/** Each overrides the `.sqllintrc`, as the flag of the same name does. */
export interface Options {
  readonly cwd?: string;
  readonly config?: string;
  readonly dialect?: Dialect;
  readonly schema?: readonly string[];
  readonly rules?: Readonly<Record<string, Level>>;
}

export interface TextOptions extends Options {
  /** Decides the language and which `.sqllintrc` applies. It need not exist. The default is `input.sql`. */
  readonly filename?: string;
}

export function lintText(text: string, options?: TextOptions): Promise<Result>;

/** Takes files, folders and globs. */
export function lintFiles(paths: readonly string[], options?: Options): Promise<Result>;

/** A place in a statement. Pass it to `report` as it is. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/** One use of a stored table, at any depth. CTEs and derived tables are not listed. Names are in lower case. */
export interface TableUse {
  readonly name: string;
  readonly schema: string | undefined;
  readonly span: Span;
  readonly access: "read" | "insert" | "update" | "delete" | "merge";
  /** Whether a condition on the column holds for every row that is used, or unknown text may be such a condition. */
  isFilteredBy(column: string): boolean;
}

export interface Statement {
  readonly kind: "select" | "insert" | "update" | "delete" | "merge";
  readonly span: Span;
  readonly tables: readonly TableUse[];
}

export interface RuleContext<RuleOptions> {
  readonly statement: Statement;
  /** From the `.sqllintrc`, unchecked. */
  readonly options: Partial<RuleOptions>;
  readonly report: (span: Span, problem: { readonly message: string; readonly help?: string }) => void;
}

/** A plugin's default export is one of these, or a list of them. */
export interface Rule<RuleOptions = Record<string, unknown>> {
  readonly id: string;
  readonly summary: string;
  /** The level where the `.sqllintrc` gives none. The default is `error`. */
  readonly severity?: Level;
  check(context: RuleContext<RuleOptions>): void;
}

export function defineRule<RuleOptions = Record<string, unknown>>(rule: Rule<RuleOptions>): Rule<RuleOptions>;

export interface RuleCase<RuleOptions> {
  readonly sql: string;
  readonly dialect?: Dialect;
  /** DDL. */
  readonly schema?: string;
  readonly options?: Partial<RuleOptions>;
  /** For an invalid case: the text that each finding marks, in order. */
  readonly marks?: readonly string[];
}

export interface RuleCases<RuleOptions> {
  readonly valid?: readonly (string | RuleCase<RuleOptions>)[];
  readonly invalid?: readonly (string | RuleCase<RuleOptions>)[];
}

/** Rejects with every case that went wrong. A case that cannot be analysed is wrong. */
export function testRule<RuleOptions>(rule: Rule<RuleOptions>, cases: RuleCases<RuleOptions>): Promise<void>;
