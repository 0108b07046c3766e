import { spawn } from "node:child_process";
import { join } from "node:path";
import { BIN, JOINED, PRODUCT, sqllint } from "../support/command.js";
import { project, read, ROOT, write } from "../support/project.js";
import { TENANTS } from "../support/tenants.js";

const EXAMPLE = join(ROOT, "fixtures/example");

describe("explain", () => {
  test("draws the joins and the shards of the statement on a line", () => {
    const { stdout } = sqllint(EXAMPLE, ["explain", "queries/orders.sql:4"]);
    expect(stdout).toContain("● orders o [tenant_id = $1: one shard]\n  ├── u.id = o.user_id ──● users u\n");
    expect(stdout.match(/^Goes to .*/gm)).toEqual(["Goes to one shard."]);
  });

  test("shows all of the SQL that a builder would send", () =>
    expect(sqllint(EXAMPLE, ["explain", "src/orders.ts:4"]).stdout).toContain("OR `orders`.`status` = 'open')\n"));

  test("gives the same as data", () => {
    const cwd = project({
      ".sqllintrc": { sharding: { keys: ["k"] } },
      "a.sql": "SELECT * FROM a WHERE k IN (1, 2); SELECT * FROM a, b; SELECT (",
    });
    expect(JSON.parse(sqllint(cwd, ["explain", "a.sql", "--format", "json"]).stdout).statements).toMatchObject([
      {
        shards: "some",
        blocks: [{ tables: [{ name: "a", shardKey: [{ column: "k", operator: "IN", values: ["1", "2"] }] }] }],
      },
      { shards: "all", blocks: [{ tables: [{ stray: false }, { stray: true }], edges: [] }] },
      { error: "this ( is never closed" },
    ]);
  });

  test("says why each table is scoped or not", () => {
    const cwd = project({
      ".sqllintrc": { tenancy: TENANTS.tenancy },
      "schema.sql": TENANTS.schema,
      "a.sql": `SELECT 1 FROM tasks t JOIN comments c ON c.task_id = t.id, people, bills WHERE t.org_id = $1;
        SELECT 1 FROM comments, absent; DELETE FROM tasks WHERE id = 1`,
    });
    expect(sqllint(cwd, ["explain", "a.sql"]).stdout.match(/\[\w+: .*?\]|^[A-Z][a-z].*/gm)).toEqual([
      "[scoped: org_id is bound by $1]",
      "[scoped: task_id is tied to t.id, which is scoped]",
      "[global: it belongs to no tenant]",
      "[scoped: row-level security is on]",
      "Keeps to the tenant's rows.",
      "[unscoped: nothing follows comments.task_id → tasks.org_id]",
      "[unchecked: the schema does not show whose it is]",
      "Can reach any tenant's rows.",
      "[lookup: it is picked by id alone]",
      "Trusts an id, whose rows may be another tenant's.",
    ]);
  });

  test("keeps a name as text in a Mermaid diagram", () => {
    const cwd = project({ "a.sql": 'SELECT * FROM "x""]<b>" a JOIN b ON a.x < b.x' });
    const { stdout } = sqllint(cwd, ["explain", "a.sql", "-f", "mermaid"]);
    expect(stdout).toContain('s0t0["x#34;]#60;b#62; a"]');
    expect(stdout).toContain('s0t0 ---|"a.x #60; b.x"| s0t1');
  });

  test.each([
    ["queries/orders.sql:6", "there is no query on this line"],
    ["none.sql", "none.sql: cannot be read"],
  ])("%s is an error", (place, message) => {
    expect(sqllint(EXAMPLE, ["explain", place])).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
  });
});

test("rules lists the rules, or shows one's page", () => {
  expect(sqllint(EXAMPLE, ["rules"]).stdout).toMatch(/^max-joins +strict +One FROM/m);
  expect(sqllint(EXAMPLE, ["rules", "max-joins"]).stdout).toMatch(/^max-joins\n[^]*\nBAD\n\n {4}SELECT/);
  expect(sqllint(EXAMPLE, ["rules", "max-join"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('"max-joins"?'),
  });
});

test("--watch in a subfolder sees the rc and the schema above it change, or be added to", async () => {
  const root = project({
    ".sqllintrc": { schema: ["schema.sql"] },
    ".git/HEAD": "",
    "schema.sql": "CREATE TABLE orders (id int, tenant_id int)",
    "app/q.sql": "SELECT * FROM orders",
  });
  const child = spawn("sh", ["-c", 'exec "$0" "$1" --watch 2>&1', process.execPath, BIN], { cwd: `${root}/app` });
  let output = "";
  child.stdout.on("data", (data) => (output += data));
  const runShowing = async (pattern) => {
    while (!pattern.test(output)) await new Promise((resolve) => child.stdout.once("data", resolve));
    output = "";
  };
  try {
    await runShowing(/No findings[^]*watching/i);
    write(root, { ".sqllintrc": { schema: ["schema.sql"], sharding: { keys: ["tenant_id"] } } });
    await runShowing(/missing-shard-key[^]*watching/i);
    write(root, { "schema.sql": "CREATE TABLE orders (id int)" });
    await runShowing(/No findings[^]*watching/);
    write(root, {
      ".sqllintrc": { sharding: { keys: ["tenant_id"] } },
      "migrations/1.sql": "CREATE TABLE orders (id int)",
    });
    await runShowing(/tenant_id"[^]*watching/);
    write(root, { "migrations/2.sql": "ALTER TABLE orders ADD tenant_id int" });
    await runShowing(/missing-shard-key[^]*watching/);
    write(root, { ".gitignore": "q.sql" });
    await runShowing(/nothing was linted/);
  } finally {
    child.kill();
  }
});

test("--watch lints again when a file or the rc changes, between the lines that the VS Code task waits for", async () => {
  const { background } = JSON.parse(read(ROOT, "editors/vscode-tasks.json")).tasks[1].problemMatcher;
  const cwd = project({ "a.sql": JOINED });
  const child = spawn("sh", ["-c", 'exec "$0" "$1" --watch -f compact 2>&1', process.execPath, BIN], { cwd });
  let output = "";
  child.stdout.on("data", (data) => (output += data));
  const runShowing = async (text) => {
    const isDone = () =>
      output.includes(text) && new RegExp(background.endsPattern).test(output.trimEnd().split("\n").at(-1));
    while (!isDone()) await new Promise((resolve) => child.stdout.once("data", resolve));
    expect(output.split("\n")[0]).toMatch(new RegExp(background.beginsPattern));
    output = "";
  };
  try {
    await runShowing("");
    write(cwd, { "new/b.sql": PRODUCT });
    await runShowing("new/b.sql:1:22: error");
    write(cwd, { ".sqllintrc": { rules: { "cartesian-product": "warn" } } });
    await runShowing("new/b.sql:1:22: warning");
  } finally {
    child.kill();
  }
});
