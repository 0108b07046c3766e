import { defineRule, lintText, testRule } from "../../src/index.ts";
import { PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project, projectWithSqllint, read, ROOT } from "../support/project.js";

test("the worked example runs from an rc", () => {
  const cwd = projectWithSqllint({
    ".sqllintrc": { plugins: ["./soft-delete.mjs"], rules: { "team/soft-delete": ["warn", { tables: ["users"] }] } },
    "soft-delete.mjs": read(ROOT, "fixtures/plugin/soft-delete.js"),
    "a.sql": "SELECT * FROM users;\nSELECT * FROM users WHERE deleted_at IS NULL;\nDELETE FROM users",
  });

  expect(sqllintJson(cwd).findings).toMatchObject([
    { rule: "team/soft-delete", severity: "warning", line: 1, column: 15 },
  ]);
  expect(sqllint(cwd, ["rules"]).stdout).toContain("team/soft-delete");
});

test.each([
  [
    "throws",
    "check({ statement }) { if (statement.kind === 'delete') throw new Error('no') }",
    "the rule p failed: no",
  ],
  [
    "reports no span",
    "check({ statement, report }) { if (statement.kind === 'delete') report() }",
    "report takes a span",
  ],
  [
    "is async",
    "check({ statement }) { if (statement.kind === 'delete') return Promise.reject(1) }",
    "must not be async",
  ],
])("a rule that %s is reported for that statement alone", (_, check, message) => {
  const cwd = project({
    ".sqllintrc": { plugins: ["./p.cjs"] },
    "p.cjs": `module.exports = [{ id: "p", summary: "", ${check} }]`,
    "a.sql": `DELETE FROM t;\n${PRODUCT}`,
  });
  expect(sqllintJson(cwd)).toMatchObject({
    findings: [
      {
        rule: "parse-error",
        line: 1,
        message: expect.stringContaining(message),
        help: expect.stringContaining("is in p.cjs"),
      },
      { rule: "cartesian-product" },
    ],
    summary: { statements: 2, analyzed: 1 },
  });
});

test.each([
  ["export const rule = 1", "has no default export"],
  ["export default { id: 'p' }", '"summary" is missing'],
  ["export default { id: 'max-joins', summary: '', check() {} }", "there is already a rule"],
  ["throw new Error('broken')", "cannot be loaded: broken"],
])("the plugin %j is a clear error", (code, message) => {
  const cwd = project({ ".sqllintrc": { plugins: ["./p.mjs"] }, "p.mjs": code, "a.sql": PRODUCT });
  expect(sqllint(cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

describe("testRule", () => {
  const rule = defineRule({
    id: "no-delete",
    summary: "",
    check({ statement, report }) {
      for (const { access, span } of statement.tables) if (access === "delete") report(span, { message: "deletes" });
    },
  });

  test("passes right cases", () =>
    expect(
      testRule(rule, { valid: ["SELECT 1"], invalid: [{ sql: "DELETE FROM a USING b", marks: ["a"] }] }),
    ).resolves.toBeUndefined());

  test.each([
    [{ valid: ["DELETE FROM a"] }, "deletes"],
    [{ valid: ["SELECT ("] }, "not analysed"],
    [{ invalid: ["SELECT 1"] }, "nothing was reported"],
    [{ invalid: [{ sql: "DELETE FROM a", marks: ["b"] }] }, 'it marks ["a"]'],
    [{}, "there are no cases"],
  ])("rejects %j", (cases, message) => expect(testRule(rule, cases)).rejects.toThrow(message));
});

test("the API rejects an option that it does not know", () =>
  expect(lintText("", { dialekt: "mysql" })).rejects.toThrow('did you mean "dialect"'));
