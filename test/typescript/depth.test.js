import { lintFiles } from "../../src/index.ts";
import { depthOf } from "../../src/typescript/depth.ts";
import { sqllint } from "../support/command.js";
import { lint } from "../support/lint.js";
import { project } from "../support/project.js";

const QUERY = 'db.query("SELECT * FROM a, b");\n';
const CHAINS = {
  "else if": (n) => "if (a) b, c;\nelse ".repeat(n) + ";",
  "else if with blocks": (n) => "if (a) { b = '}' }\nelse ".repeat(n) + ";",
  "?:": (n) => "a ? b : ".repeat(n) + "c",
  "+": (n) => `${'"a, b;" + // ;\n'.repeat(n)}a`,
  calls: (n) => "a" + "\n.a(/[;)]/, 1)".repeat(n),
  "=>": (n) => "a => ".repeat(n) + "a",
  "!": (n) => "!".repeat(n) + "a",
  typeof: (n) => "typeof\n".repeat(n) + "a",
  generics: (n) => `let a: ${"A<B, ".repeat(n)}C${">".repeat(n)}`,
  JSX: (n) => "<a>one, two;".repeat(n) + "</a>".repeat(n),
  "=": (n) => "a = ".repeat(n) + "a",
  "a template's hole": (n) => `\`;\${${"a + ".repeat(n)}a}\``,
  "short chains inside one another": (n) => "(".repeat(n / 100) + "a" + `${"+a".repeat(100)})`.repeat(n / 100),
  "a chain after text that looks like code": (n) => `<a>\`</a>; ${"a = ".repeat(n)}a`,
};
const TOO_DEEP = CHAINS["else if"](50_000);

test.each(Object.keys(CHAINS))("the height of %s is not underestimated", (name) =>
  expect(depthOf(CHAINS[name](2000)).height).toBeGreaterThanOrEqual(2000),
);

test.each([
  "export const a = f(`(${b}`, '[', /[{]/) / 2; // (\n",
  "const a = b.c()\n",
  "function f() { return <p>it's {a}</p> }\n",
])("a long file of %j is low", (line) => expect(depthOf(line.repeat(2000)).height).toBeLessThan(30));

test.each(["0", "1"])("a file that overflows the parser costs that file alone, with %s workers", (workers) => {
  const files = Object.fromEntries(["?:", "generics", "JSX"].map((name, n) => [`${n}.tsx`, CHAINS[name](50_000)]));
  for (const name of Object.keys(files)) files[name] = QUERY + files[name];
  const { status, stdout, stderr } = sqllint(project({ ...files, "q.ts": QUERY }), ["-f", "compact"], {
    env: { SQLLINT_WORKERS: workers },
  });
  expect(status).toBe(1);
  expect(stdout.match(/^\w+\.tsx?/gm)).toEqual(["0.tsx", "1.tsx", "2.tsx", "q.ts"]);
  expect(stderr.match(/\S+(?=: it is nested too deeply)/g)).toEqual(Object.keys(files));
});

test("a file that only may be too deep is read in full", async () => {
  const code = `const t = "a, b"; x = ${CHAINS["+"](600)}; db.query(\`SELECT * FROM \${t}\`)`;
  expect((await lint(code, { filename: "a.ts" })).findings).toMatchObject([{ rule: "cartesian-product" }]);
});

test.each([
  ["the parser", TOO_DEEP],
  ["the evaluator", `export const y = a${".b()".repeat(8000)}`],
])("an import that is too deep for %s is named", async (_, code) => {
  const cwd = project({
    "deep.ts": `export const x = 'a.x = 1'; ${code}`,
    "q.ts": `import { x } from "./deep"; db.query(\`SELECT * FROM a WHERE \${x}\`); ${QUERY}`,
  });
  const { findings, notices } = await lintFiles(["q.ts"], { cwd });
  expect(findings).toHaveLength(1);
  expect(notices).toEqual(["q.ts: what it imports from deep.ts is unknown: that code is nested too deeply"]);
});

test("a schema that is too deep is named", () => {
  const cwd = project({
    "schema.ts": `import { pgTable } from "drizzle-orm/pg-core"; export const t = pgTable("t", {}); ${TOO_DEEP}`,
    "q.ts": QUERY,
  });
  const { stderr } = sqllint(cwd, ["--schema", "schema.ts", "q.ts"]);
  expect(stderr).toMatch(/schema\.ts.*nested too deeply/);
});

test("a template that is never closed gets a notice", async () => {
  const { findings, notices } = await lintFiles(["."], { cwd: project({ "q.ts": `const l = \`表;\n${QUERY}` }) });
  expect(findings).toHaveLength(1);
  expect(notices).toEqual([expect.stringMatching(/^q\.ts: line 1 cannot be parsed/)]);
});
