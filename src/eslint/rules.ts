import type { Rule } from "eslint";
import { BUILT_IN_RULES } from "../../rules/index.ts";
import type { Fix } from "../linter/result.ts";
import type { Position } from "../source/line-map.ts";
import type { LintedFile } from "./linted-file.ts";
import { CONFIGURATION_RULE, PLUGIN_RULE, type Problem } from "./protocol.ts";

export const PREFIX = "sqllint/";

const RULES = [
  ...BUILT_IN_RULES,
  { id: PLUGIN_RULE, summary: "A rule of one of the .sqllintrc's plugins has a finding." },
  { id: CONFIGURATION_RULE, summary: "The file, its settings, its schema or its baseline could not be read in full." },
];

/** The .sqllintrc decides which rules report, and the processor lowers those that it calls warnings. */
export const ALL_ON: Readonly<Record<string, "error">> = Object.fromEntries(
  RULES.map(({ id }) => [PREFIX + id, "error"]),
);

/** ESLint also ends a line at U+2028, so its own offsets of lines will not do. */
function offsetOf({ line, column }: Position, text: string): number {
  const lineEnd = /\r\n?|\n/g;
  for (let at = 1; at < line; at++) lineEnd.test(text);
  return lineEnd.lastIndex + column - 1;
}

function suggestionOf({ title, edits }: Fix, text: string): Rule.SuggestionReportDescriptor {
  return {
    desc: title,
    fix: () => {
      const placed = edits.map(({ start, end, text: added }) => ({
        from: offsetOf(start, text),
        to: offsetOf(end, text),
        added,
      }));
      placed.sort((a, b) => a.from - b.from);
      // ESLint would join the edits with the text that it parsed, which may be a stand-in.
      const joined = placed.map(({ to, added }, index) => added + text.slice(to, placed[index + 1]?.from ?? to));
      return { range: [placed[0]?.from ?? 0, placed.at(-1)?.to ?? 0], text: joined.join("") };
    },
  };
}

function reportOf({ message, line, column, endLine, endColumn, fix }: Problem, text: string): Rule.ReportDescriptor {
  return {
    message,
    loc: { start: { line, column: column - 1 }, end: { line: endLine, column: endColumn - 1 } },
    suggest: fix ? [suggestionOf(fix, text)] : [],
  };
}

/** One ESLint rule for each of ours. Each reports its share of one analysis. */
export function rulesOver(fileOf: (context: Rule.RuleContext) => LintedFile): Record<string, Rule.RuleModule> {
  const ruleOf = (id: string, description: string): Rule.RuleModule => ({
    meta: { type: "problem", docs: { description }, hasSuggestions: true, schema: [] },
    create(context) {
      const { problems, text } = fileOf(context);
      for (const problem of problems) if (problem.rule === id) context.report(reportOf(problem, text));
      return {};
    },
  });
  return Object.fromEntries(RULES.map(({ id, summary }) => [id, ruleOf(id, summary)]));
}
