import { fork, spawnSync } from "node:child_process";
import { once } from "node:events";
import { symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { JOINED, PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { projectWithSqllint, read, ROOT } from "../support/project.js";
import { SHOP } from "../support/shop.js";

const OURS = "sqllint.configs.recommended";
const TYPED = "...ts.configs.recommendedTypeChecked, { languageOptions: { parserOptions: { projectService: true } } }";
const QUERY = "sql`SELECT * FROM users, orders`";
const SOURCES = {
  "db/schema.sql": SHOP,
  "a.sql": `\uFEFF${PRODUCT}-- é😀\u2028\r\n\r\nSELECT 1 FROM users WHERE name = NULL;\r\n`,
  "src/b.ts": `\uFEFFexport const b: any = ${QUERY};\r\nexport const c = sql\`SELECT 1\r\n  FROM a, b\`;\r\n`,
  "src/c.js": `export const c = ${QUERY};`,
  "src/d.tsx": `export const d = <p>{"" as string}</p>; db.query("${PRODUCT.trim()}");`,
  "src/types.d.ts": "export declare const e: string;",
  "wide.sql": Buffer.from(`\uFEFF${PRODUCT}`, "utf16le"),
};

function projectWith(eslint, files, configs = OURS) {
  const imports = configs.includes("ts.configs") ? 'import ts from "typescript-eslint";' : "";
  // Within one process, typescript-eslint cannot tell the root of each of several projects.
  const root = imports ? "{ languageOptions: { parserOptions: { tsconfigRootDir: import.meta.dirname } } }" : "{}";
  const cwd = projectWithSqllint({
    "eslint.config.mjs": `import sqllint from "sqllint/eslint"; ${imports}
      export default [{ ignores: ["*.mjs"] }, ${root}, ${configs}];`,
    ...files,
  });
  symlinkSync(join(ROOT, "node_modules", eslint), join(cwd, "node_modules/eslint"));
  symlinkSync(join(ROOT, "node_modules/typescript-eslint"), join(cwd, "node_modules/typescript-eslint"));
  return cwd;
}

function sessionOf(eslint) {
  let child;
  beforeAll(() => (child = fork(join(ROOT, "test/eslint/session.js"), [eslint], { execArgv: [] })));
  afterAll(() => child.kill());
  return async (cwd, request = {}) => {
    child.send({ cwd, ...request });
    const [{ results, error }] = await once(child, "message");
    if (error) throw new Error(error);
    return results.flatMap(({ filePath, messages }) =>
      messages.map((message) => ({ ...message, file: relative(cwd, filePath) })),
    );
  };
}

const placeOf = ({ file, line, column, endLine, endColumn }) => `${file}:${line}:${column}-${endLine}:${endColumn}`;
const spelled = (messages) => messages.map((each) => `${placeOf(each)} ${each.ruleId} ${each.severity}`).sort();
const brief = (messages) => messages.map(({ file, line, ruleId }) => `${file}:${line} ${ruleId}`).sort();
const isOurs = ({ ruleId }) => ruleId?.startsWith("sqllint/");

function ofCommand(cwd) {
  const { findings } = sqllintJson(cwd);
  const levels = { warning: 1, error: 2 };
  return spelled(
    findings.map((each) => ({ ...each, ruleId: `sqllint/${each.rule}`, severity: levels[each.severity] })),
  );
}

describe.each(["eslint9", "eslint"])("%s", (eslint) => {
  describe("alone", () => {
    const lint = sessionOf(eslint);

    test("it reports what the command does, at the same places", async () => {
      const cwd = projectWith(eslint, SOURCES);
      const found = spelled(await lint(cwd));
      expect(found).toEqual(ofCommand(cwd));
      expect(found).toHaveLength(7);
    });

    test("it takes each file's rules and levels from its rc, and leaves out ignored files", async () => {
      const text = `${PRODUCT}${JOINED}SELECT 1 FROM users WHERE name = NULL`;
      const overrides = [{ files: "soft.*", rules: { "cartesian-product": "warn", "implicit-join": "error" } }];
      const cwd = projectWith(eslint, {
        ".sqllintrc": { extends: "strict", rules: { "null-comparison": "off" }, overrides, ignore: "old.sql" },
        ".gitignore": "built.sql",
        "soft.ts": `const a: string = ${QUERY}`,
        ...Object.fromEntries(["a", "soft", "old", "built"].map((name) => [`${name}.sql`, text])),
      });
      const found = spelled(await lint(cwd));
      expect(found).toEqual(ofCommand(cwd));
      expect(found.join("\n")).toMatch(/a.sql\S+ sqllint.implicit-join 1[^]*soft.sql\S+ sqllint.implicit-join 2/);
    });

    test("ESLint's config can lower a rule, or turn it off", async () => {
      const level = (files, value) => `{ files: ["${files}"], rules: { "sqllint/cartesian-product": "${value}" } }`;
      const files = { "a.sql": PRODUCT, "b.ts": `const b: string = ${QUERY}` };
      const cwd = projectWith(eslint, files, `${OURS}, ${level("**/*.sql", "warn")}, ${level("**/*.ts", "off")}`);
      expect(await lint(cwd)).toMatchObject([{ file: "a.sql", severity: 1 }]);
    });

    test("disable comments work, but not within a string", async () => {
      const cwd = projectWith(eslint, {
        "a.sql": `-- eslint-disable-next-line sqllint/cartesian-product -- a */ reason\n${PRODUCT}
          SELECT '/* eslint-disable */' FROM a, b;\n-- eslint-disable\n${PRODUCT}`,
        "b.ts": `let b: string = ${QUERY}; // eslint-disable-line sqllint/cartesian-product\nb = ${QUERY}`,
        "c.js": `/* eslint-disable sqllint/cartesian-product */\n${QUERY}`,
        "idle.sql": "SELECT 1; -- eslint-disable-line sqllint/cartesian-product",
      });
      expect(brief(await lint(cwd))).toEqual([
        "a.sql:4 sqllint/cartesian-product",
        "b.ts:2 sqllint/cartesian-product",
        "idle.sql:1 null",
      ]);
    });

    test.each([
      ["a.sql", (where) => `SELECT 1;\r\nSELECT * FROM users u, orders o WHERE ${where}`],
      ["a.ts", (where) => `let a: string;\r\nsql\`SELECT * FROM users u, orders o WHERE ${where}\``],
    ])("a repair in %s is a suggestion, and no fix", async (name, textOf) => {
      const text = textOf("total = 1 OR total = 2");
      const cwd = projectWith(eslint, { "schema.sql": SHOP, [name]: `\uFEFF${text}` });
      const [{ fix, suggestions }] = await lint(cwd, { options: { fix: true } });
      const { range, text: added } = suggestions[0].fix;
      expect(fix).toBeUndefined();
      expect(text.slice(0, range[0]) + added + text.slice(range[1])).toBe(
        textOf("o.user_id = u.id AND (total = 1 OR total = 2)"),
      );
    });

    test("a syntax error is still an error", async () => {
      const cwd = projectWith(eslint, { "a.ts": "const a: = 1", "b.js": "const b: string = 1" });
      expect(await lint(cwd)).toMatchObject([{ fatal: true }, { fatal: true }]);
    });

    test("it sees a changed rc, schema and baseline, and an unsaved buffer", async () => {
      const cwd = projectWith(eslint, { "schema.sql": SHOP, "a.sql": "SELECT * FROM flags" });
      const after = (files, buffer) => lint(cwd, { files, buffer, patterns: ["a.sql"] });
      expect(await after({ ".sqllintrc": "{" })).toMatchObject([
        { ruleId: "sqllint/configuration", severity: 2, message: expect.stringContaining("not valid JSON") },
      ]);
      expect(await after({ ".sqllintrc": { sharding: { keys: ["tenant_id"] } } })).toEqual([]);
      expect(brief(await after({ "schema.sql": "CREATE TABLE flags (tenant_id int)" }))).toEqual([
        "a.sql:1 sqllint/missing-shard-key",
      ]);
      sqllint(cwd, ["--update-baseline"]);
      expect(await after({})).toEqual([]);
      expect(brief(await after({}, "SELECT * FROM flags;\nSELECT 1 FROM flags"))).toEqual([
        "a.sql:2 sqllint/missing-shard-key",
      ]);
    });

    test("a plugin's findings show, from one analysis, and so does its death", async () => {
      const cwd = projectWith(eslint, {
        ".sqllintrc": { plugins: ["./rule.mjs"] },
        "rule.mjs": `import { appendFileSync } from "node:fs";
          export default { id: "house", summary: "", severity: "warn", check({ statement, report }) {
            if (statement.kind === "delete") process.exit(3);
            appendFileSync(new URL("calls.txt", import.meta.url), "x");
            report(statement.span, { message: "no" });
          } }`,
      });
      const inBuffer = (buffer) => lint(cwd, { buffer, patterns: ["a.sql"] });
      expect(await inBuffer("DELETE FROM a WHERE id = 1")).toMatchObject([
        { ruleId: "sqllint/configuration", severity: 2, message: expect.stringContaining("exit code 3") },
      ]);
      expect(await inBuffer("SELECT 1")).toMatchObject([
        { ruleId: "sqllint/plugin", severity: 1, message: "house: no" },
      ]);
      expect(read(cwd, "calls.txt")).toBe("x");
    });

    test("it sees a changed import", async () => {
      const cwd = projectWith(eslint, {
        "a.ts": "import { ON } from './on'; db.query(`SELECT * FROM a, b WHERE ${ON}`)",
      });
      const after = (on) => lint(cwd, { files: { "on.ts": `export const ON = "${on}"` } });
      expect(await after("a.x = b.x")).toEqual([]);
      expect(brief(await after("a.x = 1000"))).toEqual(["a.ts:1 sqllint/cartesian-product"]);
    });

    test("other rules' fixes pass through", async () => {
      const cwd = projectWith(
        eslint,
        { "a.js": `\uFEFFlet a = ${QUERY};` },
        `${OURS}, { rules: { "prefer-const": 2 } }`,
      );
      expect(await lint(cwd, { options: { fix: true } })).toMatchObject([
        { ruleId: "sqllint/cartesian-product", column: 36 },
      ]);
    });

    test("a rule works without the config", async () => {
      const config = '{ plugins: { sqllint }, rules: { "sqllint/cartesian-product": "warn" } }';
      expect(await lint(projectWith(eslint, { "a.js": QUERY }, config))).toMatchObject([{ severity: 1, column: 26 }]);
    });

    test("ESLint's command ends by itself, with a CommonJS config, and tells of a notice once", () => {
      const cwd = projectWith(eslint, {
        ".sqllintrc": { sharding: { keys: "tenantId" } },
        "schema.sql": SHOP,
        "own.cjs": 'module.exports = [require("sqllint/eslint").configs.recommended];',
        "a.sql": PRODUCT,
      });
      const args = ["node_modules/eslint/bin/eslint.js", "-c", "own.cjs", "--quiet", "--cache", "."];
      expect(spawnSync(process.execPath, args, { cwd, encoding: "utf8" })).toMatchObject({
        status: 1,
        stdout: expect.stringMatching(/1:22 +error .* sqllint\/cartesian-product/),
        stderr: expect.stringMatching(/^sqllint: .*did you mean "tenant_id"\?.*\n$/),
      });
    });
  });

  describe("beside typescript-eslint", () => {
    const lint = sessionOf(eslint);
    const files = {
      ...SOURCES,
      "tsconfig.json": { compilerOptions: { allowJs: true, jsx: "preserve", lib: ["es5"], types: [] } },
      "off.sql": `-- eslint-disable-next-line sqllint/cartesian-product\n${PRODUCT}`,
    };

    test.each([
      ["before it", `${OURS}, ...ts.configs.recommended`],
      ["after it", `...ts.configs.recommended, ${OURS}`],
      ["with its rules that need types", `${OURS}, ${TYPED}`],
    ])("%s, both report", async (_, configs) => {
      const cwd = projectWith(eslint, files, configs);
      const messages = await lint(cwd);
      const others = messages.filter((each) => !isOurs(each));
      expect(spelled(messages.filter(isOurs))).toEqual(ofCommand(cwd).filter((each) => !each.startsWith("off.sql")));
      expect(brief(others)).toContain("src/b.ts:1 @typescript-eslint/no-explicit-any");
      expect(others.filter(({ fatal, file }) => fatal || file.endsWith(".sql"))).toEqual([]);
    });
  });
});
