import { spawnSync } from "node:child_process";
import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { BIN, JOINED, PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project, read } from "../support/project.js";

describe("a run that lints nothing says why, and passes", () => {
  test.each([
    [{}, [], "no SQL or TypeScript file was found"],
    [{ "q.sql": PRODUCT, ".gitignore": "*.sql" }, [], "q.sql is ignored by .gitignore"],
    [{ "db/q.sql": PRODUCT, ".git/info/exclude": "db" }, [], "db is ignored by .gitignore or .git/info/exclude"],
    [{ "q.sql": PRODUCT, ".sqllintrc": { ignore: ["**"] } }, [], "q.sql is ignored by the configuration"],
    [{ ".db/q.sql": PRODUCT }, [], ".db is hidden"],
    [{ "q.mysql": PRODUCT }, ["q.mysql"], "q.mysql is neither SQL nor TypeScript"],
    [{ "q.sql": PRODUCT }, ["--ignore-pattern", "*.sql"], "q.sql is left out by !glob or --ignore-pattern"],
    [{}, ["-", "--stdin-filename", "gen/q.sql", "--ignore-pattern", "gen"], "gen/q.sql is left out by"],
  ])("%j %j", (files, args, reason) => {
    expect(sqllint(project(files), ["-f", "github", ...args])).toEqual({
      status: 0,
      stdout: "",
      stderr: expect.stringContaining(`nothing was linted: ${reason}`),
    });
  });

  test("for a linked folder", () => {
    const cwd = project();
    symlinkSync(project({ "q.sql": PRODUCT }), join(cwd, "db"));
    expect(sqllint(cwd).stderr).toContain("db is a link to a folder");
  });
});

test("a named SQL file that is skipped is told of, though others are linted", () => {
  const cwd = project({ "a.sql": JOINED, "b.sql": PRODUCT, "c.md": "", ".gitignore": "b.sql" });
  expect(sqllint(cwd, ["a.sql", "b.sql", "c.md"]).stderr).toMatch(/^sqllint: b\.sql is ignored by [^\n]*\n$/);
});

test("--no-error-on-unmatched-pattern makes a notice of the failure", () => {
  expect(sqllint(project({ "a.sql": JOINED }), ["--no-error-on-unmatched-pattern", ".", "x/*.sql"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("x/*.sql: no SQL or TypeScript file matches"),
  });
});

test("- is standard input, beside other paths", () => {
  const args = ["-", "a.sql", "--stdin-filename", "b.ts"];
  const { places } = sqllintJson(project({ "a.sql": PRODUCT }), args, { input: `sql\`${PRODUCT}\`` });
  expect(places).toEqual(["a.sql:1:22", "b.ts:1:26"]);
});

describe("the report", () => {
  const files = { "a.sql": PRODUCT, "b.sql": PRODUCT, ".sqllintrc": "{}", "db.log": "text" };

  test.each([
    ["a.sql", []],
    ["a.sql", ["b.sql"]],
    [".sqllintrc", []],
    ["db.log", ["--log", "db.log"]],
  ])("does not overwrite %s, with %j", (name, args) => {
    const cwd = project(files);
    expect(sqllint(cwd, ["-o", name, ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(name) });
    expect(read(cwd, name)).toBe(files[name]);
  });

  test.each([
    ["base.json", []],
    ["shards.json", ["--status"]],
    ["tables.ddl", ["--log", "db.log"]],
    ["package.json", []],
  ])("does not overwrite %s, which the settings come from, with %j", (name, args) => {
    const rc = { extends: "./base.json", schema: "tables.ddl", sharding: { vschema: "shards.json" } };
    const cwd = project({ ...files, ".sqllintrc": rc, "base.json": "{}", "shards.json": "{}", [name]: "{}" });
    expect(sqllint(cwd, ["-o", name, ...args])).toMatchObject({ status: 2, stderr: expect.stringContaining(name) });
    expect(read(cwd, name)).toBe("{}");
  });

  test("replaces an earlier report, but not a baseline that the run is to write", () => {
    const cwd = project({ ...files, "out.json": "{}" });
    expect(sqllint(cwd, ["-o", "out.json"]).status).toBe(1);
    expect(sqllint(cwd, ["-o", "b.json", "--baseline", "b.json", "--update-baseline"]).status).toBe(2);
  });

  test("goes to standard output with -o -", () => {
    const cwd = project(files);
    expect(sqllintJson(cwd, ["-o", "-"]).places).toHaveLength(2);
    expect(existsSync(join(cwd, "-"))).toBe(false);
  });

  test.each(["-f sarif --rule cartesian-product=warn", "explain a.sql"])(
    "of %s fails if it is cut short in a redirected file",
    (args) => {
      const script = `trap '' XFSZ; ulimit -f 1; "$0" "$1" ${args} > out`;
      const cwd = project({ "a.sql": PRODUCT.repeat(30) });
      expect(spawnSync("sh", ["-c", script, process.execPath, BIN], { cwd, encoding: "utf8" })).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("standard output cannot be written"),
      });
    },
  );
});

test("--statistics counts by rule and by file, the most first", () => {
  const cwd = project({ "a.sql": PRODUCT, "b.sql": `${PRODUCT}SELECT a.x FROM a LEFT JOIN b ON b.x = a.x;` });
  const tables = [
    "errors  warnings  rule",
    "     2         0  cartesian-product",
    "     0         1  unused-join",
    "",
    "errors  warnings  file",
    "     1         1  b.sql",
    "     1         0  a.sql",
    "",
  ].join("\n");

  expect(sqllint(cwd, ["--statistics"])).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(`^${tables}\n2 errors`),
  });
  expect(sqllint(cwd, ["--statistics", "-f", "compact"]).stderr).toContain(tables);
  expect(sqllintJson(cwd, ["--statistics"]).statistics.files[0]).toEqual({ file: "b.sql", errors: 1, warnings: 1 });
});

test("--no-baseline shows accepted findings", () => {
  const cwd = project({ "a.sql": PRODUCT });
  const statuses = [["--update-baseline"], [], ["--no-baseline"], ["--no-baseline", "--update-baseline"]];
  expect(statuses.map((args) => sqllint(cwd, args).status)).toEqual([0, 0, 1, 2]);
});
