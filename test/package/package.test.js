import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join } from "node:path";
import { DIALECTS } from "../../src/syntax/dialect.ts";
import { PRODUCT } from "../support/command.js";
import { project, read, ROOT, write } from "../support/project.js";

const cwd = project({
  "a.sql": PRODUCT,
  "a.ts": `sql\`${PRODUCT}\``,
  ".sqllintrc": "dialect: mysql",
  "use.mts": `import { lintText, type Finding } from "sqllint";
    export const findings: readonly Finding[] = (await lintText("", { dialect: "mysql" })).findings;
    // @ts-expect-error: there is no such dialect
    await lintText("", { dialect: "oracle" });`,
  "config.mts": `import { defineConfig } from "eslint/config";
    import sqllint from "sqllint/eslint";
    export default defineConfig([sqllint.configs.recommended, { plugins: { sqllint } }]);
    // @ts-expect-error: there is no such config
    void sqllint.configs.all;`,
});
const installed = join(cwd, "node_modules/sqllint");
const node = (...args) => spawnSync(process.execPath, args, { cwd, encoding: "utf8" });
const TSC = join(ROOT, "node_modules/typescript/bin/tsc");
const typeCheck = (file) => node(TSC, "--strict", "--noEmit", "--skipDefaultLibCheck", "--module", "nodenext", file);
let files;

// Unpacks the tarball beside its declared dependencies alone. Building again would race with the other tests.
beforeAll(() => {
  const packed = execFileSync("npm", ["pack", "--json", "--ignore-scripts", "--pack-destination", cwd], {
    cwd: ROOT,
    stdio: "pipe",
  });
  const [{ filename, files: listed }] = Object.values(JSON.parse(packed));
  files = listed.map(({ path }) => path);
  mkdirSync(installed, { recursive: true });
  execFileSync("tar", ["-xzf", join(cwd, filename), "--strip-components=1", "-C", installed]);
  for (const name of Object.keys(JSON.parse(read(ROOT, "package.json")).dependencies)) {
    mkdirSync(dirname(join(cwd, "node_modules", name)), { recursive: true });
    symlinkSync(join(ROOT, "node_modules", name), join(cwd, "node_modules", name));
  }
});

test("it holds no source, tests or fixtures", () => {
  expect(
    files.filter(
      (path) =>
        !/^(bin|dist|types|docs|editors)\/|^(LICENSE|\.sqllintrc\.example|README\.md|package\.json|sqllintrc\.schema\.json)$/.test(
          path,
        ),
    ),
  ).toEqual([]);
});

test("it holds each page that the README links to, and the grammar of each dialect", () => {
  const pages = [...read(ROOT, "README.md").matchAll(/\]\((?!https:)([^)#]+)/g)].map(([, page]) => page);
  const grammars = DIALECTS.filter((name) => name !== "postgresql").map((name) => `dist/grammar-${name}.cjs`);
  expect(files).toEqual(expect.arrayContaining([...pages, ...grammars]));
});

test("the fallback parser reads what PostgreSQL's cannot", () => {
  const folder = project({ "a.sql": "SELECT a.x = 1 = 1 FROM a, b" });
  const { stdout } = node(join(installed, "bin/sqllint.js"), "--dialect", "mysql", folder);
  expect(stdout).toMatch(/1 error and 0 warnings in 1 statement/);
});

test("the command runs", () => {
  expect(node(join(installed, "bin/sqllint.js"))).toMatchObject({
    status: 1,
    stdout: expect.stringContaining("2 errors"),
    stderr: "",
  });
});

test.each(['await import("sqllint")', 'require("sqllint")'])("%s gives the API, and no more", (load) => {
  const code = `(async () => { const api = ${load}; console.log(Object.keys(api).join(), (await api.lintFiles(["."])).summary.errors) })()`;
  expect(node("-e", code)).toMatchObject({ stdout: "defineRule,lintFiles,lintText,testRule 2\n", stderr: "" });
});

test("its types check in a strict project", () => {
  expect(typeCheck("use.mts")).toMatchObject({ status: 0, stdout: "" });
});

test("ESLint runs its plugin, whose types check", () => {
  symlinkSync(join(ROOT, "node_modules/eslint"), join(cwd, "node_modules/eslint"));
  write(cwd, { "eslint.config.mjs": 'import s from "sqllint/eslint"; export default [s.configs.recommended];' });
  expect(node("node_modules/eslint/bin/eslint.js", "a.sql", "a.ts").stdout).toContain("2 errors");
  expect(typeCheck("config.mts")).toMatchObject({ stdout: "" });
});
