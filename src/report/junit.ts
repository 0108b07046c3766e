import type { Diagnostic } from "../linter/result.ts";
import { groupedBy } from "../source/group-by.ts";
import { printable } from "./printable.ts";
import { withHelp, type Format } from "./report.ts";

function xml(text: string): string {
  return printable(text).replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

function suite(name: string, cases: readonly string[], failures: number, errors: number): string {
  return [
    `  <testsuite name="${xml(name)}" tests="${cases.length}" failures="${failures}" errors="${errors}" skipped="0">`,
    ...cases,
    "  </testsuite>",
  ].join("\n");
}

function failedCase(finding: Diagnostic): string {
  const { file, line, column, rule, severity, message } = finding;
  return [
    `    <testcase name="${xml(rule)} at ${line}:${column}" classname="${xml(file)}" file="${xml(file)}">`,
    `      <failure type="${severity}" message="${xml(message)}">${xml(`${file}:${line}:${column}: ${withHelp(finding, "; ")}`)}</failure>`,
    "    </testcase>",
  ].join("\n");
}

/** A suite for each file with findings, and one for the run, since some readers reject a report with no test. */
export const format: Format = ({ findings, failures }) => {
  const errors = failures.map(
    (failure, index) =>
      `    <testcase name="input ${index + 1}" classname="sqllint"><error message="${xml(failure)}"/></testcase>`,
  );
  const run = errors.length > 0 ? errors : [`    <testcase name="every file was read" classname="sqllint"/>`];
  return [
    `<?xml version="1.0" encoding="UTF-8"?>`,
    `<testsuites name="sqllint" tests="${findings.length + run.length}" failures="${findings.length}" errors="${errors.length}">`,
    ...[...groupedBy(findings, ({ file }) => file)].map(([file, group]) =>
      suite(file, group.map(failedCase), group.length, 0),
    ),
    suite("sqllint", run, 0, errors.length),
    "</testsuites>\n",
  ].join("\n");
};
