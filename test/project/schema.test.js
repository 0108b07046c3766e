import { join } from "node:path";
import { lintFiles } from "../../src/index.ts";
import { contextFor } from "../../src/linter/lint-file.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { outline } from "../support/catalog.js";
import { expectMarks } from "../support/lint.js";
import { project } from "../support/project.js";
import { contextIn, tables } from "../support/schema.js";

const datasource = (provider) => `datasource db {\n provider = "${provider}"\n}\n`;
const model = (name) => `model ${name} {\n id Int @id\n}\n`;

describe("what is a source", () => {
  test.each([
    [
      "migrations under any name",
      { "store/steps/1.sql": tables("a x"), "store/steps/2.sql": `DROP TABLE x; ${tables("b")}` },
    ],
    [
      "a usual place that git ignores",
      { ".gitignore": "*.sql\ndrizzle", "drizzle/0.sql": tables("a"), "db/schema.sql": tables("b") },
    ],
    [
      "a dump with many functions first",
      {
        "data/prod.sql": `-- PostgreSQL database dump\n${"CREATE FUNCTION f() RETURNS int AS 'SELECT 1' LANGUAGE sql;\n".repeat(1000)}${tables("a b")}`,
      },
    ],
    [
      "the series for the package's engine",
      {
        "package.json": { dependencies: { pg: "8" } },
        "migrations/postgres/1.sql": tables("a b"),
        "migrations/mysql/1.sql": tables("a x y"),
      },
    ],
    ["a folder of definitions", { "store/shapes/a.sql": tables("a"), "store/shapes/b.sql": tables("b") }],
    ["a dump among queries", { "sql/tables.sql": tables("a b"), "sql/list.sql": "SELECT * FROM a" }],
    ["sqlc's schema", { "sqlc.yaml": "sql:\n- schema: x/y.sql\n", "x/y.sql": `${tables("a b")} SELECT * FROM a;` }],
    ["sqlc 1's schema", { "sqlc.json": { packages: [{ schema: [".x"] }] }, ".x/y.sql": tables("a b") }],
    [
      "Supabase's schema paths",
      {
        "supabase/config.toml": '[db.migrations]\nschema_paths = ["./.declared/*.sql"]',
        "supabase/.declared/a.sql": tables("a"),
        "supabase/migrations/1.sql": tables("b"),
      },
    ],
    [
      "Prisma's files",
      { "prisma/schema.prisma": datasource("mysql") + model("a"), "prisma/models/b.prisma": model("b") },
    ],
    [
      "Prisma's path in package.json",
      { "package.json": { prisma: { schema: ".x/s.prisma" } }, ".x/s.prisma": model("a") + model("b") },
    ],
  ])("%s", async (_, files) => expect((await contextIn(files)).names).toBe("a b"));

  test.each([
    ["an old dump", { "db/old_schema.sql": tables("x y z") }],
    ["a fixture", { "test/schema.sql": tables("x y z") }],
    ["an example", { "examples/migrations/1.sql": tables("x y z") }],
    ["another engine's", { "events/migrations/1.sql": "CREATE TABLE x (id UInt8) ENGINE = MergeTree ORDER BY id" }],
    ["a script with queries", { "scripts/init.sql": `${tables("x")} UPDATE x SET id = 1;` }],
    ["an ignored file", { ".gitignore": "tmp", "tmp/schema.sql": tables("x") }],
    ["another repository", { "lib/.git/HEAD": "", "lib/schema.sql": tables("x") }],
  ])("%s loses", async (_, files) =>
    expect((await contextIn({ "migrations/1.sql": tables("a b"), ...files })).names).toBe("a b"),
  );

  test("among queries, a file of any name counts if it has many tables", async () => {
    const files = { "sql/shop.sql": tables("a b c d e"), "sql/try.sql": tables("x"), "sql/q.sql": "SELECT * FROM a" };
    expect((await contextIn(files)).names).toBe("a b c d e");
  });

  test("a table is incomplete if a script that is left out alters it", async () => {
    const { schema } = await contextIn({
      "db/tables.sql": "CREATE TABLE a (x int); CREATE TABLE b (x int);",
      "db/upgrade.sql": "DELETE FROM a WHERE x IS NULL; ALTER TABLE a ADD PRIMARY KEY (x); ALTER TABLE c DROP x;",
    });
    expect(outline(schema.catalog)).toBe("a(x,…); b(x)");
  });

  test("old code meets the old schema beside it", async () => {
    const files = { "app/migrations/1.sql": tables("a"), "legacy/migrations/1.sql": tables("x") };
    expect((await contextIn(files, "legacy/q.sql")).names).toBe("x");
  });

  test("a place that a tool names in vain is shown", async () => {
    expect((await contextIn({ "sqlc.yaml": "sql:\n- schema: gone" })).leftOut).toEqual({
      gone: expect.stringContaining("sqlc.yaml"),
    });
  });

  test("a test meets the schema beside it too", async () => {
    const files = { "migrations/1.sql": tables("a"), "test/schema.sql": tables("x") };
    expect((await contextIn(files, "test/q.sql")).names).toBe("a x");
  });

  test("a tool's configuration that cannot be read is left out, with the cause", async () => {
    const { names, leftOut } = await contextIn({ "sqlc.json": "{", "schema.sql": tables("a") });
    expect([names, leftOut]).toEqual(["a", { "sqlc.json": expect.stringContaining("not valid JSON") }]);
  });
});

describe("in a monorepo", () => {
  const MONOREPO = {
    "package.json": { workspaces: ["*"] },
    "shop/package.json": { name: "shop" },
    "shop/migrations/1.sql": tables("a b"),
    "blog/package.json": { name: "blog" },
    "blog/migrations/1.sql": tables("c d"),
    "client/package.json": { name: "client", dependencies: { blog: "*" } },
    "web/package.json": { name: "web", dependencies: { client: "*" } },
    "cli/package.json": { name: "cli" },
  };

  test.each([
    ["its own", "shop", {}, "a b"],
    ["a dependency's", "client", {}, "c d"],
    ["an indirect dependency's", "web", {}, "c d"],
    ["none of several", "cli", {}, ""],
    ["the dominant one", "cli", { "shop/migrations/2.sql": tables("e f g h") }, "a b e f g h"],
    ["what its own builds on", "cli", { "cli/migrations/1.sql": "CREATE TABLE z (id int REFERENCES a)" }, "a b z"],
  ])("a package gets %s", async (_, folder, files, names) =>
    expect((await contextIn({ ...MONOREPO, ...files }, `${folder}/src/q.sql`)).names).toBe(names),
  );

  test("rc files that name one schema share one copy", async () => {
    const rc = { schema: "../schema.sql" };
    const cwd = project({ "schema.sql": tables("a"), "x/.sqllintrc": rc, "y/.sqllintrc": rc });
    const workspace = new Workspace({ cwd });
    const [x, y] = await Promise.all(["x", "y"].map((folder) => workspace.contextOf(join(cwd, folder, "q.sql"))));
    expect(x.schema.tables).toHaveLength(1);
    expect(x.schema === y.schema).toBe(true);
  });
});

describe("where sources overlap", () => {
  test("a stale dump fills gaps, and brings nothing back", async () => {
    const { schema, sources } = await contextIn({
      "db/schema.sql":
        "CREATE TABLE a (id int, gone int, extra int); CREATE TABLE b (id int); CREATE TABLE c (id int);",
      "db/migrations/1.sql": "CREATE TABLE a (id int, gone int); CREATE TABLE b (id int);",
      "db/migrations/2.sql": "DROP TABLE b; ALTER TABLE a DROP gone;",
    });
    expect(sources).toEqual(["db/migrations", "db/schema.sql"]);
    expect(outline(schema.catalog)).toBe("a(id,extra); c(id)");
  });

  test("models are kept where migrations give the tables, and their provider is the dialect", async () => {
    const { schema, packageDialect, names } = await contextIn({
      "package.json": { dependencies: { pg: "8" } },
      "prisma/schema.prisma": datasource("mysql") + model("Post"),
      "prisma/migrations/1_a/migration.sql": tables("Post b"),
    });
    expect([names, schema.models.map(({ name }) => name), packageDialect]).toEqual(["b post", ["Post"], "mysql"]);
  });

  test("a migration meets the tables that only a dump has", async () => {
    const cwd = project({
      ".sqllintrc": { sharding: { keys: "k" } },
      "schema.sql": "CREATE TABLE t (k int); CREATE TABLE u (x int, k int);",
      "migrations/1.sql": "DELETE FROM t;\nDELETE FROM u;\nALTER TABLE u ADD k int;",
    });
    expect((await lintFiles(["migrations"], { cwd })).findings).toMatchObject([{ line: 1 }]);
  });
});

test.each([
  ["db/steps/2.sql", "migration"],
  ["db/seeds/users.sql", "seed"],
  ["prisma/seed.ts", "seed"],
  ["src/orders.test.ts", "test"],
  ["src/orders.ts", "other"],
])("the kind of %s is %s", async (file, kind) => {
  const files = { "db/steps/1.sql": tables("a"), "db/steps/2.sql": tables("b") };
  expect((await contextIn(files, file)).kind).toBe(kind);
});

test("no schema is read for a TypeScript file with no SQL", async () => {
  const cwd = project({ "schema.sql": tables("a") });
  const inputs = [];
  const workspace = new Workspace({ cwd }, (path) => inputs.push(path));
  await contextFor(join(cwd, "a.ts"), "export const a = 1;", workspace);
  expect(inputs).not.toContain(join(cwd, "schema.sql"));
  await contextFor(join(cwd, "b.ts"), "db.query('SELECT * FROM a');", workspace);
  expect(inputs).toContain(join(cwd, "schema.sql"));
});

test("the rc's references give the missing predicate", async () => {
  const schema = "CREATE TABLE pets (id int PRIMARY KEY); CREATE TABLE hosts (id int PRIMARY KEY, animal int);";
  const helpWith = async (rc) => (await expectMarks("SELECT * FROM pets p, «hosts h»", { schema, ...rc }))[0].help;
  expect(await helpWith({})).not.toContain("animal");
  expect(await helpWith({ references: { "public.Hosts.animal": "pets.id" } })).toContain("h.animal = p.id");
});

test("a schema folder that is named is read, though it lies in node_modules", async () => {
  const cwd = project({
    "node_modules/db/migrations/1.sql": "CREATE TABLE users (id int, email text); CREATE TABLE orders (id int);",
    "q.sql": "SELECT * FROM users WHERE email IN (SELECT email FROM orders);",
  });
  const { findings } = await lintFiles("q.sql", { cwd, schema: ["node_modules/db/migrations"] });
  expect(findings).toMatchObject([{ rule: "captured-column" }]);
});
