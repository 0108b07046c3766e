import type { Diagnostic } from "../linter/result.ts";
import type { Span } from "../syntax/ast.ts";

/** What a rule needs of a finding, or of a remark on the whole file. */
export type Problem = Pick<
  Diagnostic,
  "rule" | "severity" | "message" | "line" | "column" | "endLine" | "endColumn"
> & {
  readonly fix?: Diagnostic["fix"];
};

export interface Analysis {
  readonly problems: readonly Problem[];
  /** About the settings, and not about this file. */
  readonly notices: readonly string[];
}

export interface Syntax {
  readonly isValid: boolean;
  readonly comments: readonly Span[];
}

/** Each question that the linter's thread takes, with its answer. */
export interface Answers {
  readonly analysis: Analysis;
  readonly syntax: Syntax;
}

export interface Question<Kind extends keyof Answers = keyof Answers> {
  readonly kind: Kind;
  readonly cwd: string;
  readonly path: string;
  readonly text: string;
}

export type Reply<Answer> = { readonly answer: Answer } | { readonly failure: string };

/** The rule for whatever kept a file from being linted in full. */
export const CONFIGURATION_RULE = "configuration";
/** The rule for the findings of the rc's plugins. ESLint must know every id before any rc is read. */
export const PLUGIN_RULE = "plugin";

export function remark(message: string, severity: Problem["severity"]): Problem {
  return { rule: CONFIGURATION_RULE, severity, message, line: 1, column: 1, endLine: 1, endColumn: 1 };
}
