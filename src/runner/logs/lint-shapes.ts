import { digest } from "../../config/package.ts";
import { hasIdleOffset } from "../../libraries/prisma/sent-sql.ts";
import { lintSource } from "../../linter/lint-source.ts";
import type { Diagnostic, FileResult, Logged } from "../../linter/result.ts";
import type { Subject } from "../../linter/statements.ts";
import { groupedBy } from "../../source/group-by.ts";
import { wholeText, type Snippet } from "../../source/snippet.ts";
import { normalise } from "../../syntax/normalise.ts";
import { MORE } from "../../syntax/without-values.ts";
import type { Obstacle, Shape } from "./shapes.ts";

const UNREAD: Readonly<Record<Obstacle | "syntax", readonly [reason: string, help: string]>> = {
  cut: ["the log cut it short, or it is too long or damaged", "raise the log's limit on a statement's length"],
  unclosed: ["a quote, comment or bracket is not closed", "if the log is whole, set its dialect in .sqllintrc"],
  body: ["it is a block or a routine, whose body is not read from a log", "lint the file that it comes from"],
  limit: ["the log has too many shapes", "lint the log in parts"],
  syntax: ["it does not parse", "if it ran without an error, set its dialect in .sqllintrc"],
};

/** The text that is analysed. Each of its offsets is the same place in the text that is shown. */
function textToRead({ sql, digits, directives }: Shape): string {
  const text = sql.replace(new RegExp(`[?${MORE}]`, "g"), (_, offset: number) => digits.get(offset)?.digit ?? "?");
  return (hasIdleOffset(text) ? text.replaceAll("OFFSET ?", "OFFSET 0") : text) + directives;
}

function snippetOf(shape: Shape): Snippet {
  if (!shape.obstacle) return wholeText(textToRead(shape), shape.dialect);
  // As embedded SQL it is a matter for skipped-sql, and not for parse-error.
  return { ...wholeText("SELECT", shape.dialect), isEmbedded: true, obstacle: shape.obstacle };
}

function loggedOf({ sql, runs, milliseconds, origin }: Shape): Logged {
  // A log of slow statements may show a bind and not its execution.
  return { sql, count: Math.max(1, runs), milliseconds: milliseconds && Number(milliseconds.toFixed(3)), origin };
}

function placed(finding: Diagnostic, shape: Shape, isUnread: boolean): Diagnostic {
  const { file, line, sql, key, dialect } = shape;
  const marked = isUnread ? "" : normalise(sql.slice(finding.column - 1, finding.endColumn - 1), dialect);
  const inLog: Diagnostic = {
    ...finding,
    file,
    line,
    column: 1,
    endLine: line,
    endColumn: 1,
    mark: { ...finding.mark, line },
    related: finding.related && { ...finding.related, line },
    fix: undefined,
    identity: digest(key, marked).slice(0, finding.identity.length),
    excerpt: sql.slice(0, 120),
    logged: loggedOf(shape),
  };
  if (!isUnread) return inLog;
  // What was not understood may hold a value where a name is expected, so none of it is shown.
  const [reason, help] = UNREAD[shape.obstacle ?? "syntax"];
  return {
    ...inLog,
    message: `this statement was not analysed: ${reason}`,
    help,
    mark: { line, text: "", from: 0, to: 0 },
    excerpt: "",
    logged: { ...loggedOf(shape), sql: "" },
  };
}

async function lintShape(shape: Shape, subject: Subject): Promise<FileResult> {
  const { file, sql, obstacle, runs } = shape;
  if (!sql && !obstacle) return { file, findings: [], statements: 1, analyzed: 1 };
  const result = await lintSource({ ...subject, text: sql, source: { snippets: [snippetOf(shape)], comments: [] } });
  const isUnread = ({ rule }: Diagnostic): boolean => rule === "parse-error" || rule === "skipped-sql";
  const findings = result.findings.map((finding) => placed(finding, shape, isUnread(finding)));
  // Nobody knows how many shapes there are among entries that could not be read.
  return { ...result, file, findings, ...(obstacle && { statements: Math.max(1, runs) }) };
}

function together(file: string, results: readonly FileResult[]): FileResult {
  return {
    file,
    findings: results.flatMap(({ findings }) => findings),
    statements: results.reduce((sum, { statements }) => sum + statements, 0),
    analyzed: results.reduce((sum, { analyzed }) => sum + analyzed, 0),
    missingTables: results.flatMap(({ missingTables }) => missingTables ?? []),
    lacksSchema: results.some(({ lacksSchema }) => lacksSchema),
  };
}

/** Lints each shape by itself, as application code. `subject` gives the settings and the schema. */
export async function lintShapes(
  shapes: readonly Shape[],
  files: readonly string[],
  subject: Subject,
  onProgress?: (done: number) => void,
): Promise<FileResult[]> {
  const rules = subject.settings.rules.filter(({ rule }) => rule.on === "query" || rule.on === "unread");
  const shared: Subject = { ...subject, kind: "other", settings: { ...subject.settings, rules } };
  const results: FileResult[] = [];
  for (const shape of shapes) {
    onProgress?.(results.length);
    results.push(await lintShape(shape, shared));
  }
  const byFile = groupedBy(results, ({ file }) => file);
  return files.map((file) => together(file, byFile.get(file) ?? []));
}
