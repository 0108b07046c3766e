import Ajv from "ajv";
import { parse } from "jsonc-parser";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { BUILT_IN_RULES } from "../../rules/index.ts";
import { generatedFiles } from "../../scripts/generated.js";
import { rcSchema } from "../../src/config/rc-schema.ts";
import { lintFiles } from "../../src/index.ts";
import { PRODUCT } from "../support/command.js";
import { project, read, ROOT, write } from "../support/project.js";

async function verdicts(files, options) {
  const { findings, failures } = await lintFiles(["."], { cwd: project(files), ...options });
  return [...findings.map(({ file, severity, rule }) => `${file} ${severity} ${rule}`), ...failures];
}

const level = (to) => ({ rules: { "cartesian-product": to } });

test("the nearest rc applies, alone", async () => {
  const files = {
    ".sqllintrc": level("off"),
    "a.sql": PRODUCT,
    "x/.sqllintrc": "rules:\n  cartesian-product: warn",
    "x/y/a.sql": PRODUCT,
    "z/.sqllintrc.json": "",
    "z/a.sql": PRODUCT,
  };
  expect(await verdicts(files)).toEqual(["x/y/a.sql warning cartesian-product", "z/a.sql error cartesian-product"]);
});

test("an rc extends a preset or a file, whose paths stay relative to it", async () => {
  const files = {
    ".sqllintrc": { extends: "./base/rc.json", ...level("off") },
    "base/rc.json": { extends: "strict", ignore: ["/a.sql"] },
    "base/a.sql": PRODUCT,
    "a.sql": PRODUCT,
  };
  expect(await verdicts(files)).toEqual(["a.sql warning implicit-join"]);
});

test("a later override wins, and options override them all", async () => {
  const overrides = [
    { files: ["reports/**"], ...level("off") },
    { files: "keep.sql", ...level("warn") },
  ];
  const files = { ".sqllintrc": { overrides }, "reports/a.sql": PRODUCT, "reports/keep.sql": PRODUCT };
  expect(await verdicts(files)).toEqual(["reports/keep.sql warning cartesian-product"]);
  expect(await verdicts(files, level("error"))).toHaveLength(2);
});

test.each([
  [{ dialekt: "mysql" }, '.sqllintrc: unknown key "dialekt"; did you mean "dialect"?'],
  [{ rules: { "cartesian-prodcut": "off" } }, 'unknown rule "cartesian-prodcut"; did you mean "cartesian-product"?'],
  [{ dialect: "postgres" }, 'did you mean "postgresql"?'],
  [{ dialect: "oracle" }, 'unknown value "oracle". It is one of postgresql, '],
  [{ rules: { exists: "off" } }, 'did you mean "unconstrained-exists"?'],
  [level("warning"), 'did you mean "warn"?'],
  [{ rules: { "max-joins": ["warn", { maximum: 1 }] } }, 'unknown key "maximum"; did you mean "max"?'],
  [{ sharding: { key: "k" } }, 'sharding: unknown key "key"; did you mean "keys"?'],
  [{ overrides: [{}] }, '"files" is missing'],
  [{ extends: "strickt" }, 'did you mean "strict"?'],
  [{ extends: "./.sqllintrc" }, "it extends itself"],
  [{ schema: ["nowhere/*.sql"] }, 'the schema pattern "nowhere/*.sql" matches no'],
  [{ sharding: { vschema: "v.json" } }, "v.json: cannot be read: no such file"],
  [{ plugins: ["./none.js"] }, 'plugin "./none.js" cannot be loaded'],
  ['{\n"dialect" "mysql" }', ".sqllintrc:2:11: not valid JSON"],
  ["a: [", ".sqllintrc: not valid YAML"],
  ["[]", "expected an object"],
])("%j is a clear error", async (rc, message) => {
  expect(await verdicts({ ".sqllintrc": rc, "a.sql": PRODUCT })).toEqual([expect.stringContaining(message)]);
});

test("a bad rc does not stop the files under another", async () => {
  const found = await verdicts({ "bad/.sqllintrc": "{", "bad/a.sql": PRODUCT, "good/a.sql": PRODUCT });
  expect(found).toEqual(["good/a.sql error cartesian-product", expect.stringContaining("bad/.sqllintrc")]);
});

test(".sqllintrc.example works on the example project", async () => {
  const cwd = project();
  cpSync(join(ROOT, "fixtures/example"), cwd, { recursive: true });
  write(cwd, { ".sqllintrc": read(ROOT, ".sqllintrc.example") });
  expect(await lintFiles(["."], { cwd })).toMatchObject({ failures: [], summary: { errors: 4 } });
});

test("the JSON Schema takes what the validator takes", () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse(read(ROOT, "sqllintrc.schema.json")));
  expect(isValid(parse(read(ROOT, ".sqllintrc.example")))).toBe(true);
  expect(isValid({ rules: { "max-joins": ["warn"], "team/rule": ["error", { a: 1 }] } })).toBe(true);
  expect(isValid({ dialect: "oracle" })).toBe(false);
  expect(isValid({ rules: { "max-joins": ["warn", { max: "a" }] } })).toBe(false);
});

test.each(Object.entries(generatedFiles(BUILT_IN_RULES, rcSchema)))(
  "%s is as `npm run generate` writes it",
  (path, text) => {
    expect(read(ROOT, path)).toBe(text);
  },
);

describe("extends from a package", () => {
  const shared = { ...level("warn"), ignore: ["/old"] };

  test.each([
    ["@x/lint/rc.json", { "rc.json": shared }],
    ["@x/lint", { ".sqllintrc": shared, "package.json": { exports: "./index.js" }, "index.js": "" }],
    ["@x/lint", { "main.json": shared, "package.json": { exports: "./main.json" } }],
  ])("%s, with its globs taken from the project", async (name, files) => {
    const installed = Object.entries(files).map(([file, text]) => [`node_modules/@x/lint/${file}`, text]);
    const own = { ".sqllintrc": { extends: name }, "a.sql": PRODUCT, "old/a.sql": PRODUCT };
    expect(await verdicts({ ...own, ...Object.fromEntries(installed) })).toEqual(["a.sql warning cartesian-product"]);
  });

  test("that is not installed", async () => {
    expect(await verdicts({ ".sqllintrc": { extends: "@x/lint" }, "a.sql": PRODUCT })).toEqual([
      '.sqllintrc: extends: "@x/lint" is no preset, file or package with an rc',
    ]);
  });
});
