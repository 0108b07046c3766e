import type { Summary } from "../linter/result.ts";
import { count } from "./report.ts";

export function describeFindings({ errors, warnings, statements, files }: Summary): string {
  const found = errors + warnings === 0 ? "No findings" : `${count(errors, "error")} and ${count(warnings, "warning")}`;
  return `${found} in ${count(statements, "statement")} of ${count(files, "file")}.`;
}

/** Undefined if every statement was analysed. `shown` is how many findings already say where. */
export function describeUnanalysed({ statements, analyzed }: Summary, shown: number): string | undefined {
  const missed = statements - analyzed;
  const hint = shown < missed ? " To see where and why, add --rule skipped-sql=warn." : "";
  return missed === 0
    ? undefined
    : `${count(missed, "statement")} ${missed === 1 ? "was" : "were"} not analysed.${hint}`;
}

export function countUnreadFindings(findings: readonly { readonly rule: string }[]): number {
  return findings.filter(({ rule }) => rule === "parse-error" || rule === "skipped-sql").length;
}
