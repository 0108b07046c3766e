import type { Query, Span } from "./ast.ts";
import type { SchemaChange } from "./ddl/changes.ts";

export type Statement = QueryStatement | Definition | TransactionControl | OtherStatement | UnreadStatement;

/** The names that are values inside a function, procedure, trigger or DO block. */
export interface Routine {
  /** Arguments, variables, NEW and OLD, and the routine's own name, in lower case. */
  readonly variables: ReadonlySet<string>;
  /** In PostgreSQL's SQL functions and in triggers without variables, a column hides an argument of its name. */
  readonly columnsFirst: boolean;
  /** PL/pgSQL rejects a name that is both a variable and a column, unless it is told which comes first. */
  readonly rejectsConflicts: boolean;
  /** False for a DO block, which runs once. */
  readonly isStored: boolean;
}

export interface QueryStatement extends Span {
  readonly kind: "query";
  /** A policy is read as a SELECT from its table, with its conditions as the WHERE. */
  readonly query: Query;
  readonly role: "statement" | "view" | "policy";
  /** Where a policy has its WITH CHECK. */
  readonly policyCheck?: Span;
  readonly routine: Routine | undefined;
  /** Some hole is more than a value, so the statement may read columns that the tree does not show. */
  readonly hasUnknownText: boolean;
  /** It has a LIMIT or TOP of its own, which the tree of a write does not keep. */
  readonly isLimited?: boolean;
  readonly changes: readonly SchemaChange[];
}

interface Definition extends Span {
  readonly kind: "definition";
  readonly changes: readonly SchemaChange[];
}

export interface TransactionControl extends Span {
  readonly kind: "transaction";
  readonly action: "begin" | "end" | "two-phase";
}

/** A statement that no rule cares about, such as VACUUM. */
interface OtherStatement extends Span {
  readonly kind: "other";
}

export interface UnreadStatement extends Span {
  readonly kind: "unread";
  readonly reason: string;
  readonly at: Span;
  /** Its text is made at run time or is for another engine, so there is nothing for its author to correct. */
  readonly dynamic: boolean;
  /** What can no longer be known of the schema. */
  readonly changes: readonly SchemaChange[];
}

export function changesOf(statement: Statement): readonly SchemaChange[] {
  return "changes" in statement ? statement.changes : [];
}
