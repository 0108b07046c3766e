import { PRODUCT, sqllint } from "../support/command.js";
import { project, read, ROOT, write } from "../support/project.js";

const MESSAGE = "nothing joins orders to users, so every row of one is paired with every row of the other";
const HELP = "add a condition that reads both, or write CROSS JOIN if this is meant";
const cwd = project({ "my dir/a,b:c.sql": PRODUCT });
const output = (format, folder = cwd) => sqllint(folder, ["--format", format]).stdout;

test("stylish marks both sides, and counts what was not analysed", () => {
  const folder = project({ "a.sql": '\tSELECT * FROM "表" u, orders o', "b.ts": "sql`SELECT * FROM t PREWHERE x`" });
  expect(output("stylish", folder)).toBe(`error[cartesian-product]: ${MESSAGE.replace("users", "表")}
 ┌─ a.sql:1:23
1│     SELECT * FROM "表" u, orders o
 │                   ------  ^^^^^^^^ not joined
 = help: ${HELP}

1 error and 0 warnings in 2 statements of 2 files. 1 statement was not analysed. To see where and why, add --rule skipped-sql=warn. No schema was found for 1 file; see --status.
`);
});

test("compact", () => expect(output("compact")).toBe(`my dir/a,b:c.sql:1:22: error: ${MESSAGE} [cartesian-product]\n`));

test("json", () => {
  expect(JSON.parse(output("json"))).toEqual({
    version: 1,
    findings: [
      {
        rule: "cartesian-product",
        severity: "error",
        message: MESSAGE,
        help: HELP,
        file: "my dir/a,b:c.sql",
        line: 1,
        column: 22,
        endLine: 1,
        endColumn: 28,
      },
    ],
    summary: { files: 1, statements: 1, analyzed: 1, errors: 1, warnings: 0 },
  });
});

test("github", () => {
  expect(output("github")).toBe(
    `::error file=my dir/a%2Cb%3Ac.sql,line=1,endLine=1,col=22,endColumn=28,title=sqllint cartesian-product::${MESSAGE}%0Ahelp: ${HELP}%0Aat my dir/a,b:c.sql:1:22\n`,
  );
});

test("gitlab", () => {
  expect(JSON.parse(output("gitlab"))).toEqual([
    {
      description: `${MESSAGE}; help: ${HELP}`,
      check_name: "cartesian-product",
      fingerprint: expect.stringMatching(/^[\da-f]{32}$/),
      severity: "major",
      location: { path: "my dir/a,b:c.sql", lines: { begin: 1, end: 1 } },
    },
  ]);
});

test("sarif", () => {
  const {
    version,
    runs: [{ tool, results }],
  } = JSON.parse(output("sarif"));
  expect(version).toBe("2.1.0");
  expect(tool.driver.rules[results[0].ruleIndex]).toMatchObject({
    id: "cartesian-product",
    help: { markdown: expect.stringMatching(/^# cartesian-product[^]*With a schema and sharding, /) },
  });
  expect(results[0].locations[0].physicalLocation).toMatchObject({
    artifactLocation: { uri: "my%20dir/a%2Cb%3Ac.sql" },
    region: { startLine: 1, startColumn: 22, endColumn: 28 },
  });
});

test("junit", () => {
  expect(output("junit")).toContain('<testsuites name="sqllint" tests="2" failures="1" errors="0">');
  expect(output("junit")).toContain(`<failure type="error" message="${MESSAGE}">`);
  expect(output("junit", project())).toContain('tests="1" failures="0"');
});

test.each([
  ["gitlab", (report) => report.map(({ fingerprint }) => fingerprint)],
  [
    "sarif",
    ({ runs }) => runs[0].results.map(({ partialFingerprints }) => partialFingerprints.primaryLocationLineHash),
  ],
])("%s fingerprints differ between twins, and survive a move", (format, printsOf) => {
  const folder = project({ "a.sql": PRODUCT + PRODUCT });
  const prints = printsOf(JSON.parse(output(format, folder)));
  expect(new Set(prints).size).toBe(2);
  write(folder, { "a.sql": `SELECT 1;\n${PRODUCT.replaceAll(" ", "\n")}${PRODUCT}` });
  expect(printsOf(JSON.parse(output(format, folder)))).toEqual(prints);
});

describe("a name in the SQL stays text", () => {
  const name = "\u001B[2J\u009B\r\n::error::x\u2028##[error]</failure>]]>&%0A\u202E";
  const folder = project({ "::warning::\u001B.sql": `SELECT * FROM a, "${name}"` });

  test.each(["stylish", "compact", "json", "sarif", "github", "gitlab", "junit"])("in %s", (format) => {
    const text = output(format, folder);
    expect(text.replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u2028\u202E]|##\[/u);
    expect(text.match(/^\s*::/gm) ?? []).toHaveLength(format === "github" ? 1 : 0);
    if (format === "compact" || format === "github") expect(text.split("\n")).toHaveLength(2);
    if (format === "github") expect(text).toContain("%250A");
    if (format === "junit") expect(text.match(/<\/failure>|]]>|&(?!#)/g)).toEqual(["</failure>"]);
    if (format === "json") expect(JSON.parse(text).findings[0].message).toContain(name);
  });
});

const ODD_PATHS = ["a.sql", "my dir/a b.sql", "C:/my dir/a.sql"];
let compactLines;
beforeAll(() => {
  compactLines = output("compact", project(Object.fromEntries(ODD_PATHS.map((file) => [file, PRODUCT])))).split("\n");
});

describe.each([
  ["GitHub", JSON.parse(read(ROOT, "editors/github-matcher.json")).problemMatcher[0].pattern[0]],
  ...JSON.parse(read(ROOT, "editors/vscode-tasks.json")).tasks.map(({ label, problemMatcher }) => [
    label,
    problemMatcher.pattern,
  ]),
])("the problem matcher of %s", (_, { regexp, ...groups }) => {
  test.each(ODD_PATHS)("reads a finding in %s", (file) => {
    const match = new RegExp(regexp).exec(compactLines.find((line) => line.startsWith(file)));
    const fields = Object.fromEntries(Object.entries(groups).map(([field, group]) => [field, match[group]]));
    expect(fields).toEqual({
      file,
      line: "1",
      column: "22",
      severity: "error",
      message: MESSAGE,
      code: "cartesian-product",
    });
  });
});
