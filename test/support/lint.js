import { lintText } from "../../src/index.ts";
import { project } from "./project.js";

export const FIRST_CLASS = ["postgresql", "mysql", "mariadb", "sqlite"];

const folders = new Map();

/** Lints a text. `schema` is DDL, `files` are further files of the project, and the rest are keys of its rc. */
export async function lint(text, { filename, dialect, schema, files, ...rc } = {}) {
  const all = { ".sqllintrc": rc, ...(schema && { "schema.sql": schema }), ...files };
  const key = JSON.stringify(all);
  if (!folders.has(key)) folders.set(key, project(all));
  const result = await lintText(text, { cwd: folders.get(key), filename, dialect });
  expect(result.failures).toEqual([]);
  return result;
}

export function unmarked(text) {
  return text.replace(/[«»]/g, "");
}

/** The text with « and » around each finding. */
function marked(text, findings) {
  const starts = [0, ...[...text.matchAll(/\r\n?|\n/g)].map((match) => match.index + match[0].length)];
  const marks = findings.flatMap(({ line, column, endLine, endColumn }) => [
    [starts[line - 1] + column - 1, "«"],
    [starts[endLine - 1] + endColumn - 1, "»"],
  ]);
  return marks.sort(([a], [b]) => b - a).reduce((done, [at, mark]) => done.slice(0, at) + mark + done.slice(at), text);
}

/** Expects findings at the marks and nowhere else, and every statement to be analysed. */
export async function expectMarks(text, settings = {}, only = undefined) {
  const { findings, summary } = await lint(unmarked(text), settings);
  const own = findings.filter(({ rule }) => !only || rule === only);
  expect(marked(unmarked(text), own)).toBe(text);
  if (only !== "parse-error" && only !== "skipped-sql") expect(summary.analyzed).toBe(summary.statements);
  expect(summary.statements).toBeGreaterThan(0);
  return own;
}

/**
 * A rule's table of tests. An invalid case has « and » around each finding, and may be paired with a pattern for the
 * first one's message and help. Each case runs in every one of `dialects`.
 */
export function ruleTests(id, title, { valid = [], invalid = [], dialects = FIRST_CLASS, ...settings }) {
  const check = async (text, pattern) => {
    for (const dialect of dialects) {
      const [first] = await expectMarks(text, { rules: { [id]: "error" }, ...settings, dialect }, id);
      if (pattern) expect(`${first.message}; ${first.help}`).toMatch(pattern);
    }
  };
  describe(title, () => {
    for (const text of valid) test(`valid: ${text}`, () => check(unmarked(text)));
    for (const [text, pattern] of invalid.map((each) => [each].flat())) {
      test(`invalid: ${text}`, () => {
        expect(text).toContain("«");
        return check(text, pattern);
      });
    }
  });
}
