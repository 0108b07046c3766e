import type { ChalkInstance } from "chalk";
import type { Diagnostic, Mark, Summary } from "../linter/result.ts";
import { printable } from "./printable.ts";
import { describeRuns, shownSql, type Format } from "./report.ts";
import { statisticsTables } from "./statistics.ts";
import { describeFindings, describeMissingTables, describeNoSchema } from "./summary.ts";

const WIDE =
  /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\u3000-\u303F\uFF01-\uFF60]/gu;

function shown(text: string): string {
  return printable(text.replaceAll("\t", "    "));
}

/** The terminal cells that a text takes. */
function widthOf(text: string): number {
  return [...shown(text).replace(/\p{M}/gu, "").replace(WIDE, "  ")].length;
}

interface Underline {
  readonly mark: Mark;
  readonly paint: (width: number) => string;
}

/** The marks of one line of text, side by side under it. */
function underline(marks: readonly Underline[]): string {
  let line = "";
  let done = 0;
  for (const { mark, paint } of [...marks].sort((a, b) => a.mark.from - b.mark.from)) {
    const from = widthOf(mark.text.slice(0, mark.from));
    const width = Math.max(1, widthOf(mark.text.slice(mark.from, mark.to)));
    if (from < done) continue;
    line += " ".repeat(from - done) + paint(width);
    done = from + width;
  }
  return line;
}

/** The lines under a frame, each with its label. */
function notesOn({ help, logged, mark }: Diagnostic): [label: string, text: string][] {
  const notes: [string, string][] = [];
  if (logged && logged.sql !== mark.text) notes.push(["statement", shownSql(logged)]);
  if (logged) notes.push(["log", describeRuns(logged)]);
  return help ? [...notes, ["help", help]] : notes;
}

function frame(finding: Diagnostic, colors: ChalkInstance): string {
  const { mark, related, severity, rule, message, file, line, column, label, logged } = finding;
  const color = severity === "error" ? colors.red : colors.yellow;
  const primary = { mark, paint: (width: number): string => color("^".repeat(width)) };
  const others = related ? [{ mark: related, paint: (width: number): string => colors.blue("-".repeat(width)) }] : [];
  const rows =
    related?.line === line && related.text === mark.text
      ? [[primary, ...others]]
      : [primary, ...others].sort((a, b) => a.mark.line - b.mark.line).map((each) => [each]);
  const gutter = " ".repeat(String(Math.max(line, related?.line ?? 0)).length);
  const body = rows.flatMap((row) => {
    const first = row[0]?.mark ?? mark;
    const isLast = row.includes(primary) && row.every((each) => each.mark.from <= mark.from);
    return [
      `${colors.dim(`${String(first.line).padStart(gutter.length)}│`)} ${shown(first.text)}`,
      `${colors.dim(`${gutter}│`)} ${underline(row)}${isLast && label ? color(` ${label}`) : ""}`,
    ];
  });
  return [
    `${color.bold(`${severity}[${rule}]`)}: ${colors.bold(printable(message))}`,
    `${colors.dim(`${gutter}┌─`)} ${printable(file)}:${line}:${column}`,
    ...(logged?.sql === "" ? [] : body),
    ...notesOn(finding).map(([name, text]) => `${colors.dim(`${gutter}=`)} ${colors.cyan(name)}: ${printable(text)}`),
    "\n",
  ].join("\n");
}

function colorOf({ errors, warnings }: Summary): "red" | "yellow" | "green" {
  if (errors > 0) return "red";
  return warnings > 0 ? "yellow" : "green";
}

export const format: Format = ({ files, findings, summary, statistics, unanalysed, colors }) => {
  const color = colors[colorOf(summary)];
  const gaps = [unanalysed, describeMissingTables(files), describeNoSchema(files)].flatMap((gap) =>
    gap ? colors.yellow(printable(gap)) : [],
  );
  const mostRunFirst = findings.toSorted((a, b) => (b.logged?.count ?? 0) - (a.logged?.count ?? 0));
  const body = statistics
    ? statisticsTables(statistics)
    : mostRunFirst.map((finding) => frame(finding, colors)).join("");
  return `${body}${[color.bold(describeFindings(summary)), ...gaps].join(" ")}\n`;
};
