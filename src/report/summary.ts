import { findingsOf, summarise, type FileResult, type Summary } from "../linter/result.ts";
import { count, listed } from "./report.ts";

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

/** Undefined if the schema has every table that was used. */
export function describeMissingTables(files: readonly FileResult[]): string | undefined {
  const names = [...new Set(files.flatMap(({ missingTables }) => missingTables ?? []))].sort();
  if (names.length === 0) return undefined;
  const [were, them] = names.length === 1 ? ["was", "it"] : ["were", "them"];
  return `${count(names.length, "table")} ${were} not checked because the schema lacks ${them}: ${listed(names, 3)}.`;
}

/** Undefined if every file with a query had a schema, or was told to have none. */
export function describeNoSchema(files: readonly FileResult[]): string | undefined {
  const without = files.filter(({ lacksSchema }) => lacksSchema).length;
  if (without === 0) return undefined;
  const isAll = without === files.filter(({ statements }) => statements > 0).length;
  return `No schema was found${isAll ? "" : ` for ${count(without, "file")}`}; see --status.`;
}
