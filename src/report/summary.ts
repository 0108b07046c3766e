import { findingsOf, summarise, type FileResult, type Summary } from "../linter/result.ts";
import { count } from "./report.ts";

export function describeFindings({ errors, warnings, statements, files }: Summary): string {
  const found = errors + warnings === 0 ? "No findings" : `${count(errors, "error")} and ${count(warnings, "warning")}`;
  return `${found} in ${count(statements, "statement")} of ${count(files, "file")}.`;
}

/** Undefined if every statement was analysed. */
export function describeUnanalysed(files: readonly FileResult[]): string | undefined {
  const { statements, analyzed } = summarise(files);
  const shown = findingsOf(files).filter(({ rule }) => rule === "parse-error" || rule === "skipped-sql").length;
  const missed = statements - analyzed;
  const hint = shown < missed ? " To see where and why, add --rule skipped-sql=warn." : "";
  return missed === 0
    ? undefined
    : `${count(missed, "statement")} ${missed === 1 ? "was" : "were"} not analysed.${hint}`;
}
