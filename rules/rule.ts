import type * as v from "valibot";
import type { Database } from "../src/analysis/database.ts";
import type { Facts } from "../src/analysis/facts.ts";
import type { Repair } from "../src/analysis/repairs.ts";
import type { Aftermath } from "../src/analysis/tenancy/row-security.ts";
import type { LostCondition } from "../src/source/snippet.ts";
import type { Span } from "../src/syntax/ast.ts";
import type { SchemaChange } from "../src/syntax/ddl/changes.ts";
import type { UnreadStatement } from "../src/syntax/statement.ts";

export interface Problem {
  readonly message: string;
  readonly help?: string | undefined;
  /** A few words for under the marked text. */
  readonly label?: string;
  /** The other side of the problem. */
  readonly related?: Span | undefined;
  readonly repair?: Repair | undefined;
  /** The node at fault, where several rules may blame it. A lesser rule then leaves it to a rule of errors. */
  readonly cause?: Span | undefined;
  /** In real code its shape is more often meant than not, so it is shown only under `pedantic`. */
  readonly isDoubtful?: boolean | undefined;
}

type Report = (span: Span, problem: Problem) => void;

/** What a rule can be shown. */
export interface Subjects {
  readonly query: Facts;
  /** `database` already has the changes. */
  readonly definition: Span & { readonly changes: readonly SchemaChange[]; readonly database: Database };
  /** A definition that may leave rows open, with what follows it. */
  readonly aftermath: Aftermath;
  /** The queries between BEGIN and COMMIT. A two-phase transaction is not shown. */
  readonly transaction: readonly Facts[];
  /**
   * `isWritten` is false for embedded SQL that is not run just as it is written, for another engine, or made at
   * run time. `help` is given where the fault is not in the SQL.
   */
  readonly unread: UnreadStatement & { readonly isWritten: boolean; readonly help?: string | undefined };
  readonly lostCondition: LostCondition;
  /** A disable comment that silenced nothing, with the rules that it names in vain. */
  readonly idleComment: Span & { readonly rules: readonly string[] };
}

/** What a rule finds nothing without. */
export type Need = "schema" | "tenancy" | "sharding" | "router" | "databases";

export interface Rule<Subject extends keyof Subjects = keyof Subjects, Options = unknown> {
  readonly id: string;
  readonly summary: string;
  /** Under the recommended preset. A `strict` rule is off there, and a warning under the strict preset. */
  readonly level: "error" | "warn" | "strict" | "off";
  readonly on: Subject;
  readonly needs?: Need;
  /** The rules of one series report once for a statement, whatever its variants. An error comes before a warning. */
  readonly series?: string;
  /** Validates the options, and fills in their defaults. */
  readonly options?: v.GenericSchema<unknown, Options>;
  check(subject: Subjects[Subject], report: Report, options: Options): void;
}

export function defineRule<Subject extends keyof Subjects, Options = undefined>(rule: Rule<Subject, Options>): Rule {
  return rule;
}
