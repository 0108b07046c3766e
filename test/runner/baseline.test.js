import { cpSync, lstatSync, readdirSync, rmSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { Baseline } from "../../src/runner/baseline/baseline.ts";
import { JOINED, PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project, read, ROOT, write } from "../support/project.js";

const NAME = ".sqllint-baseline.json";
const filesIn = (cwd) => JSON.parse(read(cwd, NAME)).findings.map(({ file }) => file);

function adopted(files) {
  const cwd = project(files);
  expect(sqllint(cwd, ["--update-baseline"]).status).toBe(0);
  return cwd;
}

test.each([
  ["baseline-v1", 5],
  ["baseline-v1-holes", 4],
  ["baseline-v1-builders", 2],
])("the stored %s still accepts its findings", (fixture, count) => {
  const cwd = project();
  cpSync(join(ROOT, "fixtures", fixture), cwd, { recursive: true });
  expect(sqllint(cwd, ["--baseline", "baseline.json"])).toMatchObject({
    status: 0,
    stderr: `sqllint: baseline.json accepts ${count} findings\n`,
  });
});

test("a finding that takes an import to see stays accepted when the import changes", () => {
  const code = "import { WHERE } from './b'; db.query(`SELECT * FROM users, orders ${WHERE}`)";
  const cwd = adopted({ "a.ts": code, "b.ts": "export const WHERE = 'WHERE total > 1'" });
  write(cwd, { "b.ts": "export const WHERE = 'WHERE total > 2'" });
  expect(sqllint(cwd)).toMatchObject({ status: 0, stderr: expect.stringContaining("accepts 1 finding") });
});

test("a syntax error that was accepted as skipped-sql stays accepted", () => {
  const cwd = adopted({
    "a.ts": "db.query('SELECT a FROM t WHERE')",
    ".sqllintrc": { rules: { "skipped-sql": "warn" } },
  });
  expect(sqllint(cwd, ["--dialect", "postgresql", "--max-warnings", "0"]).status).toBe(0);
});

test("it survives moved lines and reformatting", () => {
  const cwd = adopted({ "a.sql": PRODUCT });
  write(cwd, { "a.sql": `${JOINED}\r\nselect *\r\n  from Users , /* old */ orders` });
  expect(sqllint(cwd).status).toBe(0);
});

test("a new finding hides neither behind a fixed one nor behind its twin", () => {
  const cwd = adopted({ "a.sql": PRODUCT, "b.sql": PRODUCT });
  write(cwd, { "a.sql": "SELECT id FROM users, orders", "b.sql": PRODUCT + PRODUCT });
  expect(sqllintJson(cwd)).toMatchObject({
    places: ["a.sql:1:23", "b.sql:2:22"],
    stderr: expect.stringContaining(`stale entry in ${NAME}: a.sql`),
  });
});

test("an update from some files keeps the others' entries, and drops those of files that are gone", () => {
  const cwd = adopted({ "a.sql": PRODUCT, "b.sql": PRODUCT, "c.sql": PRODUCT });
  write(cwd, { "a.sql": JOINED, "0.sql": PRODUCT });
  rmSync(join(cwd, "c.sql"));
  sqllint(cwd, ["--update-baseline", "a.sql", "0.sql"]);
  expect(filesIn(cwd)).toEqual(["0.sql", "b.sql"]);
  expect(readdirSync(cwd).sort()).toEqual([NAME, "0.sql", "a.sql", "b.sql"]);
});

test("its paths are relative to its own folder, and it may be edited by hand", () => {
  const cwd = adopted({ "sub/a.sql": PRODUCT });
  write(cwd, {
    [NAME]: Buffer.from(`\uFEFF// accepted\r\n${read(cwd, NAME).replace("}\n  ]", "},\n  ]")}`, "utf16le"),
  });
  expect(sqllint(join(cwd, "sub"), ["--baseline", `../${NAME}`]).status).toBe(0);
});

test.each([
  [{ version: 2, findings: [] }, "upgrade sqllint"],
  [{ name: "something else" }, "not a baseline"],
  ["<<<<<<< HEAD", "it has a merge conflict"],
  ["{ nonsense", "not valid JSON"],
])("%j is an error, and is not overwritten", (content, message) => {
  const cwd = project({ [NAME]: content, "a.sql": PRODUCT });
  const before = read(cwd, NAME);
  expect(sqllint(cwd, ["--update-baseline"])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  expect(read(cwd, NAME)).toBe(before);
});

test("a package uses and updates the baseline above it, but not one outside its repository", () => {
  const cwd = adopted({ "a.sql": PRODUCT, "pkg/b.sql": PRODUCT });
  expect(sqllint(join(cwd, "pkg")).status).toBe(0);
  sqllint(write(join(cwd, "pkg"), { "c.sql": PRODUCT }), ["--update-baseline"]);
  expect(filesIn(cwd)).toEqual(["a.sql", "pkg/b.sql", "pkg/c.sql"]);
  expect(sqllint(write(join(cwd, "pkg"), { ".git/HEAD": "" })).status).toBe(1);
});

test("an update mends a merge conflict, and keeps both sides' entries for other files", () => {
  const cwd = adopted({ "a.sql": PRODUCT, "b.sql": PRODUCT, "c.sql": PRODUCT });
  const [a, b] = JSON.parse(read(cwd, NAME)).findings.map((entry) => JSON.stringify(entry));
  write(cwd, {
    [NAME]: `{"version":1,"findings":[\r\n<<<<<<< HEAD\r\n${a}\r\n=======\r\n${a},\r\n${b}\r\n>>>>>>> x\r\n]}`,
  });

  expect(sqllint(cwd).stderr).toContain(`${NAME}:2:1: it has a merge conflict`);
  sqllint(cwd, ["--update-baseline", "c.sql"]);
  expect(JSON.parse(read(cwd, NAME)).findings.map(({ count }) => count)).toEqual([1, 1, 1]);
});

describe("an update", () => {
  const resultOf = (file) => ({ file, findings: [{ file, rule: "r", identity: "1", excerpt: "" }] });
  const update = (cwd, file) => new Baseline(join(cwd, NAME), cwd, true).update([resultOf(file)]);

  test("waits for another run, and keeps what that wrote", async () => {
    const cwd = project({ "a.sql": "", "b.sql": "", [`${NAME}.lock`]: "" });
    const both = Promise.all([update(cwd, "a.sql"), update(cwd, "b.sql")]);
    expect(readdirSync(cwd)).not.toContain(NAME);
    rmSync(join(cwd, `${NAME}.lock`));
    await both;
    expect(filesIn(cwd)).toEqual(["a.sql", "b.sql"]);
  });

  test("clears what a killed run left", async () => {
    const cwd = project({ [`${NAME}.lock`]: "{" });
    utimesSync(join(cwd, `${NAME}.lock`), 0, 0);
    await update(cwd, "a.sql");
    expect(readdirSync(cwd)).toEqual([NAME]);
  });

  test("writes through a link", async () => {
    const cwd = project({ "real.json": "" });
    symlinkSync("real.json", join(cwd, NAME));
    await update(cwd, "a.sql");
    expect([lstatSync(join(cwd, NAME)).isSymbolicLink(), filesIn(cwd)]).toEqual([true, ["a.sql"]]);
  });
});
