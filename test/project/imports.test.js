import { lintFiles } from "../../src/index.ts";
import { sqllint } from "../support/command.js";
import { expectMarks } from "../support/lint.js";
import { project, write } from "../support/project.js";

const sharding = { tables: { t: "k" } };
const check = (code, files, filename = "src/a.ts") => expectMarks(code, { filename, sharding, files });
const use = (name) => `db.query(\`SELECT * FROM «t» WHERE \${${name}}\`)`;
const X = "export const X = 'x = 1'";

describe("an imported constant is inlined", () => {
  test.each([
    ["by a relative path", "import { X } from './b'", { "src/b.ts": X }],
    ["with the extension of its build", "import { X } from './b.js'", { "src/b.ts": X }],
    ["under another name", "import { Y as X } from './b'", { "src/b.ts": "const Z = 'x = 1'; export { Z as Y }" }],
    ["as a default", "import X from './b'", { "src/b.ts": "export default 'x = 1'" }],
    ["from a namespace", "import * as b from './b'; const { X } = b", { "src/b.ts": X }],
    [
      "through re-exports",
      "import { X } from './b'",
      {
        "src/b/index.ts": "export * from './c'; export * from './d'",
        "src/b/c.ts": "export const C = 1",
        "src/b/d.ts": "export { X } from '../e'",
        "src/e.ts": X,
      },
    ],
    ["by require", "const { X } = require('./b')", { "src/b.js": "exports.X = 'x = 1'" }],
    ["from module.exports", "import { X } from './b.cjs'", { "src/b.cjs": "module.exports = { X: 'x = 1' }" }],
    [
      "by a tsconfig path",
      "import { X } from '@/b'",
      {
        "src/b.ts": X,
        "tsconfig.json": { extends: "missing/base.json", compilerOptions: { paths: { "@/*": ["./src/*"] } } },
      },
    ],
    ["beside a broken tsconfig", "import { X } from './b'", { "src/b.ts": X, "tsconfig.json": "{ nonsense" }],
    [
      "from a function",
      "import { by } from './b'; const X = by('x')",
      { "src/b.ts": "export function by(c) { return `${c} = 1` }" },
    ],
  ])("%s", (_, head, files) => check(`${head}; ${use("X")}`, files));

  test.each([
    ["exports", "@shop/db/sql", { exports: { "./sql": "./src/sql.ts" } }, "src/sql.ts"],
    ["a build of lib", "@shop/db", { main: "./dist/index.js" }, "lib/index.ts"],
    ["a build that is not there", "@shop/db", { main: "dist/index.js" }, "src/index.ts"],
    [
      "exports that are not built",
      "@shop/db/sql",
      { exports: { "./sql": { import: "./dist/text/sql.mjs" } } },
      "src/text/sql.ts",
    ],
  ])("from a workspace's package, by %s", (_, specifier, manifest, file) =>
    check(
      `import { X } from '${specifier}'; ${use("X")}`,
      {
        "package.json": { workspaces: ["packages/*"] },
        "packages/app/package.json": { name: "app" },
        "packages/db/package.json": { name: "@shop/db", ...manifest },
        [`packages/db/${file}`]: X,
      },
      "packages/app/a.ts",
    ),
  );
});

test("a finding in imported text is placed on the hole that takes it in", () =>
  check("import { FROM } from './b'; db.query(`«${FROM}» WHERE x = 1`)", {
    "src/b.ts": "export const FROM = 'SELECT * FROM t'",
  }));

test.each([
  ["a missing file", {}],
  ["a missing name", { "src/b.ts": "export const Y = 'x = 1'" }],
  [
    "a cycle of values",
    { "src/b.ts": "import { Y } from './c'; export const X = Y", "src/c.ts": "export { X as Y } from './b'" },
  ],
  ["a cycle of re-exports", { "src/b.ts": "export * from './c'", "src/c.ts": "export * from './b'" }],
  ["a syntax error", { "src/b.ts": "function ( {; export const X = 'x = 1'" }],
  ["a variable that is changed", { "src/b.ts": "export let X = 'x = 1'; export function set(to) { X = to }" }],
])("%s gives a hole", (_, files) => check(`import { X } from './b'; ${use("X").replace(/[«»]/g, "")}`, files));

test("an installed package is not read", async () => {
  const cwd = project({
    ".sqllintrc": { sharding },
    "node_modules/b/index.js": X,
    "a.ts": `import { X } from 'b'; ${use("X").replace(/[«»]/g, "")}`,
  });
  expect(await lintFiles(["a.ts"], { cwd })).toMatchObject({ findings: [], summary: { analyzed: 1 } });
});

test("--cache sees an import change, appear and be redirected", () => {
  const cwd = project({
    ".sqllintrc": { sharding },
    "a.ts": `import { X } from '@/b'; ${use("X").replace(/[«»]/g, "")}`,
  });
  const codeAfter = (files) => sqllint(write(cwd, files), ["--cache", "a.ts"]).status;
  const pointTo = (folder) => ({ "tsconfig.json": { compilerOptions: { paths: { "@/*": [`./${folder}/*`] } } } });
  expect(codeAfter(pointTo("one"))).toBe(0);
  expect(codeAfter({ "one/b.ts": X })).toBe(1);
  expect(codeAfter({ "one/b.ts": "export const X = 'k = 1'" })).toBe(0);
  expect(codeAfter({ "two/b.ts": X, ...pointTo("two") })).toBe(1);
});
