import { execFile } from "node:child_process";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { writeMigrations, writeSqlTree } from "../../bench/corpus.js";
import { writeMonorepo } from "../../bench/monorepo.js";
import { BIN, JOINED, PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project, read, write } from "../support/project.js";

const plugin = (message) =>
  `export default { id: "p", summary: "", check: ({ statement, report }) => report(statement.span, { message: "${message}" }) }`;

function cachedProject(files) {
  const [cwd, cache] = [project(files), project()];
  const run = () => sqllint(cwd, ["--cache"], { env: { SQLLINT_CACHE_DIR: cache } }).stdout;
  const fresh = () => sqllint(cwd, [], { env: { SQLLINT_CACHE_DIR: project() } }).stdout;
  return { cwd, cache, run, fresh };
}

test("an unchanged file is not linted again", () => {
  const { run } = cachedProject({
    "a.sql": JOINED,
    ".sqllintrc": { plugins: ["./p.mjs"] },
    "p.mjs": plugin('" + process.pid + "'),
  });
  expect(run()).toBe(run());
});

test.each([
  ["the file", { "a.sql": JOINED }],
  ["the rc", { ".sqllintrc": { extends: "strict" } }],
  ["the schema", { "schema.sql": "CREATE TABLE orders (user_id int REFERENCES users)" }],
  ["a plugin", { "p.mjs": plugin("new") }],
])("a change to %s is seen", (_, change) => {
  const { cwd, run, fresh } = cachedProject({
    "a.sql": PRODUCT,
    "schema.sql": "",
    ".sqllintrc": { plugins: ["./p.mjs"] },
    "p.mjs": plugin("old"),
  });
  const before = run();
  write(cwd, change);
  expect(run()).not.toBe(before);
  expect(run()).toBe(fresh());
});

test("a file that had no SQL is linted once it has some, or once the rc names its wrapper", () => {
  const { cwd, run } = cachedProject({
    "a.ts": "export const a = 1;",
    "b.ts": 'ask("SELECT" + " 1");',
    "schema.sql": "CREATE TABLE orders (user_id int REFERENCES users)",
  });
  expect(run()).toContain("No findings in 1 statement");
  write(cwd, { "a.ts": `sql\`${PRODUCT}\`` });
  expect(run()).toContain("orders.user_id = users.id");
  expect(run()).toContain("in 2 statements");
  write(cwd, { ".sqllintrc": { embedded: { functions: ["ask"] } } });
  expect(run()).toContain("in 3 statements");
});

test("a damaged cache changes no result", () => {
  const { cwd, cache, run, fresh } = cachedProject({
    "a.sql": PRODUCT,
    "migrations/0.sql": "CREATE TABLE orders (user_id int REFERENCES users)",
  });
  writeMigrations(cwd, 200);
  run();
  expect(readdirSync(cache).map((name) => name.split("-")[0])).toEqual(["results", "schema"]);
  for (const name of readdirSync(cache)) write(cache, { [name]: read(cache, name).replaceAll("user_id", "damaged") });
  expect(run()).toBe(fresh());
});

test("a large schema is replayed once, and again when it changes", () => {
  const { cwd, cache } = cachedProject({ "a.sql": PRODUCT });
  writeMigrations(cwd, 200);
  const help = () => sqllintJson(cwd, ["a.sql"], { env: { SQLLINT_CACHE_DIR: cache } }).findings[0].help;
  const stored = () => statSync(join(cache, readdirSync(cache)[0])).mtimeMs;
  help();
  const first = stored();
  help();
  expect(stored()).toBe(first);
  write(cwd, { "migrations/999.sql": "CREATE TABLE orders (user_id int REFERENCES users)" });
  expect(help()).toContain("orders.user_id = users.id");
});

test("runs at the same time leave a whole cache", async () => {
  const { cwd, cache, run, fresh } = cachedProject({ "a.sql": PRODUCT });
  writeSqlTree(cwd, 50);
  const start = () =>
    new Promise((resolve) =>
      execFile(process.execPath, [BIN, "--cache"], { cwd, env: { SQLLINT_CACHE_DIR: cache } }, (_, stdout) =>
        resolve(stdout),
      ),
    );
  expect([...(await Promise.all([start(), start(), start()])), run()]).toEqual(Array(4).fill(fresh()));
  expect(readdirSync(cache)).toHaveLength(1);
});

test("output is the same with and without workers", () => {
  // The main thread waits for a worker to lint something, so that it cannot take all the files itself.
  const thread = `import { threadId } from "node:worker_threads"; import { existsSync, writeFileSync } from "node:fs";
    let isShared = process.env.SQLLINT_WORKERS === "0";
    export default { id: "p", summary: "", check() {
      if (!isShared && threadId > 0) writeFileSync("thread-1", "");
      for (let tries = 0; !isShared && !existsSync("thread-1") && tries < 6000; tries++)
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
      isShared = true;
    } }`;
  const cwd = project({
    "binary.sql": Buffer.alloc(99),
    ".sqllintrc": { extends: "strict", sharding: { keys: ["tenant_id"] }, plugins: ["./p.mjs"] },
    "p.mjs": thread,
  });
  writeSqlTree(cwd, 200);
  writeMonorepo(cwd, 200);
  const [alone, shared] = ["0", "2"].map((count) => sqllint(cwd, [], { env: { SQLLINT_WORKERS: count } }));
  expect(readdirSync(cwd)).toContain("thread-1");
  expect(shared).toEqual(alone);
});
