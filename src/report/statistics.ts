import { compareText, type Finding } from "../linter/result.ts";
import { groupedBy } from "../source/group-by.ts";
import { printable } from "./printable.ts";

type Key = "rule" | "file";
type Counts<K extends Key> = Record<K, string> & { readonly errors: number; readonly warnings: number };

/** Each list has the most findings first. */
export interface Statistics {
  readonly rules: readonly Counts<"rule">[];
  readonly files: readonly Counts<"file">[];
}

function countedBy<K extends Key>(key: K, findings: readonly Finding[]): Counts<K>[] {
  return [...groupedBy(findings, (finding) => finding[key])]
    .sort(([name, group], [otherName, other]) => other.length - group.length || compareText(name, otherName))
    .map(([name, group]) => {
      const errors = group.filter(({ severity }) => severity === "error").length;
      return { ...({ [key]: name } as Record<K, string>), errors, warnings: group.length - errors };
    });
}

export function statisticsOf(findings: readonly Finding[]): Statistics {
  return { rules: countedBy("rule", findings), files: countedBy("file", findings) };
}

function table<K extends Key>(key: K, rows: readonly Counts<K>[]): string {
  const line = (errors: number | string, warnings: number | string, name: string): string =>
    `${String(errors).padStart(6)}  ${String(warnings).padStart(8)}  ${printable(name)}\n`;
  const body = rows.map((row) => line(row.errors, row.warnings, row[key])).join("");
  return body && `${line("errors", "warnings", key)}${body}\n`;
}

export function statisticsTables({ rules, files }: Statistics): string {
  return table("rule", rules) + table("file", files);
}
