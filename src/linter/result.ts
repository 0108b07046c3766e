import type { Finding, Result, Summary } from "../../types/sqllint.d.ts";
import type { Dependency } from "../project/imported-files.ts";
import { sharedMismatches } from "../project/mismatches.ts";
import type { Remarks } from "../project/workspace.ts";
import type { Position } from "../source/line-map.ts";

export type { Finding, Summary };

/** A part of one line of a file, with the text around it. */
export interface Mark {
  readonly line: number;
  /** The line, cut if it is very long. `from` and `to` are offsets in it. */
  readonly text: string;
  readonly from: number;
  readonly to: number;
}

export interface Fix {
  readonly title: string;
  readonly edits: readonly { readonly start: Position; readonly end: Position; readonly text: string }[];
}

/** What a log says of a statement, with none of its values. */
export interface Logged {
  /** Empty for a statement that was not understood, in which a value could pass for a name. */
  readonly sql: string;
  readonly count: number;
  readonly milliseconds: number | undefined;
  /** The route or file that a sqlcommenter comment names. */
  readonly origin: string | undefined;
}

/** A finding, with what formats and editors need beyond its public fields. */
export interface Diagnostic extends Finding {
  readonly mark: Mark;
  readonly label: string;
  readonly related: Mark | undefined;
  readonly fix: Fix | undefined;
  /** The line above which a comment of the file's own language disables it. */
  readonly anchorLine: number;
  /** A hash of the statement's normalised text and of what is marked in it. Layout and position do not change it. */
  readonly identity: string;
  /** The start of the statement's normalised text. */
  readonly excerpt: string;
  readonly logged?: Logged;
}

export interface FileResult {
  readonly file: string;
  readonly findings: readonly Diagnostic[];
  readonly statements: number;
  readonly analyzed: number;
  /** Such as why the file was read only in part. */
  readonly notices?: readonly string[];
  /** The imports that were followed to read it. */
  readonly dependencies?: readonly Dependency[] | undefined;
  /** The tables that its queries use and its schema lacks. */
  readonly missingTables?: readonly string[];
  /** Its queries use tables that nothing defines, and the search found no schema. */
  readonly lacksSchema?: boolean;
}

/** What came of one file: nothing if it is ignored, and perhaps both a result and failures in its schema. */
export interface Outcome extends Remarks {
  readonly result?: FileResult;
}

export interface Run {
  readonly files: readonly FileResult[];
  readonly failures: readonly string[];
  readonly notices: readonly string[];
}

/** A rule's id, and that under which a stored baseline or comment may have the same finding. */
export function namesOfRule(id: string): string[] {
  return id === "parse-error" ? [id, "skipped-sql"] : [id];
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

export function collect(outcomes: readonly Outcome[]): Run {
  const mismatches = sharedMismatches(outcomes.flatMap((outcome) => outcome.mismatches ?? []));
  const ofFiles = outcomes.flatMap(({ result }) => result?.notices ?? []);
  return {
    files: outcomes.flatMap(({ result }) => result ?? []).sort((a, b) => compareText(a.file, b.file)),
    failures: [...new Set(outcomes.flatMap(({ failures }) => failures ?? []))],
    notices: [...new Set([...outcomes.flatMap(({ notices }) => notices ?? []), ...mismatches, ...ofFiles])],
  };
}

export function findingsOf(files: readonly FileResult[]): Diagnostic[] {
  return files.flatMap(({ findings }) => findings);
}

export function summarise(files: readonly FileResult[]): Summary {
  const findings = findingsOf(files);
  const errors = findings.filter(({ severity }) => severity === "error").length;
  const sum = (of: (file: FileResult) => number): number => files.reduce((total, file) => total + of(file), 0);
  return {
    files: files.length,
    statements: sum((file) => file.statements),
    analyzed: sum((file) => file.analyzed),
    errors,
    warnings: findings.length - errors,
  };
}

export function publicFinding({
  rule,
  severity,
  message,
  help,
  file,
  line,
  column,
  endLine,
  endColumn,
}: Finding): Finding {
  return { rule, severity, message, help, file, line, column, endLine, endColumn };
}

export function publicResult({ files, failures, notices }: Run): Result {
  return {
    findings: findingsOf(files).map(publicFinding),
    summary: summarise(files),
    failures,
    ...(notices.length > 0 && { notices }),
  };
}
