import type { ChalkInstance } from "chalk";
import type { Rule } from "../../rules/rule.ts";
import { digest } from "../config/package.ts";
import type { Diagnostic, FileResult, Logged, Summary } from "../linter/result.ts";
import { withCommas } from "../syntax/digits.ts";
import type { Statistics } from "./statistics.ts";

/** What a format is given. */
interface Report {
  readonly files: readonly FileResult[];
  /** In order of file, line and column. */
  readonly findings: readonly Diagnostic[];
  readonly summary: Summary;
  /** Only if they are asked for. */
  readonly statistics?: Statistics | undefined;
  /** What to say of the statements that were not analysed, if there are any. */
  readonly unanalysed: string | undefined;
  readonly failures: readonly string[];
  readonly rules: readonly Rule[];
  readonly colors: ChalkInstance;
}

export type Format = (report: Report) => string;

/** One for each finding. It survives moved lines and reformatting, and twins in one file get different ones. */
export function fingerprints(findings: readonly Diagnostic[]): string[] {
  const seen = new Map<string, number>();
  return findings.map(({ file, rule, identity }) => {
    const key = digest(file, rule, identity);
    seen.set(key, (seen.get(key) ?? 0) + 1);
    return digest(key, String(seen.get(key)));
  });
}

export function count(number: number, noun: string): string {
  return `${withCommas(number)} ${noun}${number === 1 ? "" : "s"}`;
}

/** The first few names, and how many more there are. */
export function listed(names: readonly string[], most: number): string {
  const more = names.length > most ? ` and ${withCommas(names.length - most)} more` : "";
  return names.slice(0, most).join(", ") + more;
}

const MAX_SHOWN_SQL = 2000;

function duration(milliseconds: number): string {
  const [amount, unit] = milliseconds < 1000 ? [milliseconds, "ms"] : [milliseconds / 1000, "s"];
  return `${amount.toLocaleString("en-US", { maximumSignificantDigits: 3 })} ${unit}`;
}

export function describeRuns({ count: runs, milliseconds, origin }: Logged): string {
  const time = milliseconds === undefined ? "" : `, for ${duration(milliseconds)}${runs > 1 ? " in all" : ""}`;
  return `ran ${runs === 1 ? "once" : count(runs, "time")}${time}${origin ? `, from ${origin}` : ""}`;
}

export function shownSql({ sql }: Logged): string {
  return sql.length > MAX_SHOWN_SQL ? `${sql.slice(0, MAX_SHOWN_SQL)}…` : sql;
}

/** For formats that have no other place for what a log says. */
export function messageOf({ message, logged }: Diagnostic): string {
  return logged ? `${message} (${[describeRuns(logged), shownSql(logged)].filter(Boolean).join(": ")})` : message;
}

export function withHelp(finding: Diagnostic, separator: string): string {
  return finding.help ? `${messageOf(finding)}${separator}help: ${finding.help}` : messageOf(finding);
}
