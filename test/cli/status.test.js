import { sqllint } from "../support/command.js";
import { project } from "../support/project.js";
import { tables } from "../support/schema.js";

const ORDERS = "CREATE TABLE orders (id int, tenant_id int); CREATE TABLE users (id int);";
const QUERY = "SELECT 1 FROM orders WHERE tenant_id = 1;";

describe("--status", () => {
  const files = {
    "api/.sqllintrc": { sharding: { keys: "tenant_id" } },
    "api/package.json": { dependencies: { mysql2: "3" } },
    "api/db/schema.sql": `${ORDERS} CREATE VIEW v AS SELECT 1 AS x;`,
    "api/db/schema.old.sql": tables("x y"),
    "api/src/a.ts": "",
    "web/.sqllintrc": { schema: [], dialect: "sqlite" },
    "web/b.ts": "",
  };

  test("gives a scope for each group of files", () => {
    const { status, stdout } = sqllint(project(files), ["--status", "-f", "json"]);
    expect(status).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      version: 1,
      scopes: [
        {
          config: "api/.sqllintrc",
          dialect: "mysql",
          dialectFrom: "api/package.json",
          files: 3,
          schema: { sources: ["api/db/schema.sql"], tables: 2, views: 1, leftOut: [{ path: "api/db/schema.old.sql" }] },
          sharded: ["orders"],
          tenancy: null,
          libraries: ["mysql2"],
        },
        { config: "web/.sqllintrc", dialect: "sqlite", files: 1, schema: { sources: [], tables: 0 } },
      ],
    });
  });

  test("says the same in words", () => {
    const { stdout } = sqllint(project(files), ["--status", "api/src"]);
    expect(stdout).toMatch(
      /^1 file in api\/src\n +config +api\/.sqllintrc\n +dialect +mysql, from api\/package.json\n/,
    );
    expect(stdout).toMatch(/2 tables, 1 view, from\n +api\/db\/schema.sql\n/);
  });

  test("says whose each table is", () => {
    const cwd = project({
      ".sqllintrc": {
        tenancy: { keys: "orgId", global: "users", exempt: "jobs" },
        references: { "tags.note_id": "notes.id" },
      },
      "schema.sql": `
        CREATE TABLE orgs (id int PRIMARY KEY);
        CREATE TABLE users (id int PRIMARY KEY, "orgId" int REFERENCES orgs);
        CREATE TABLE tasks (id int PRIMARY KEY, "orgId" int REFERENCES orgs);
        CREATE TABLE notes (id int PRIMARY KEY, task_id int NOT NULL REFERENCES tasks);
        CREATE TABLE tags (note_id int);
        CREATE TABLE sessions (user_id int NOT NULL REFERENCES users);`,
      "jobs/a.sql": "",
    });
    const { scopes } = JSON.parse(sqllint(cwd, ["--status", "-f", "json"]).stdout);
    expect(scopes.map(({ tenancy }) => tenancy.exempt).sort()).toEqual([false, true]);
    expect(scopes[0].tenancy).toMatchObject({
      keys: ["orgId"],
      owned: [
        { table: "notes", keys: [], through: ["tasks"] },
        { table: "orgs", keys: ["id"], through: [] },
        { table: "tags", keys: [], through: ["notes", "tasks"] },
        { table: "tasks", keys: ["orgId"], through: [] },
      ],
      global: ["users"],
      secured: [],
      unowned: ["sessions"],
    });
    const { stdout } = sqllint(cwd, ["--status"]);
    for (const line of [
      "by orgId, 1 table: tasks",
      "through notes → tasks, 1 table: tags",
      "unowned     1 table: sessions",
      "orgId; these files are exempt",
    ])
      expect(stdout).toContain(line);
  });

  test("shows the other files where one rc is wrong", () => {
    const run = sqllint(project({ ...files, "web/.sqllintrc": "{" }), ["--status"]);
    expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining("web/.sqllintrc:1") });
    expect(run.stdout).toContain("3 files in api");
  });
});

describe("the summary", () => {
  test("says that there was no schema, unless none is wanted", () => {
    expect(sqllint(project({ "q.sql": QUERY })).stdout).toContain("No schema was found;");
    expect(sqllint(project({ "q.sql": QUERY, ".sqllintrc": { schema: [] } })).stdout).not.toContain("schema");
  });

  test("counts a table that the schema lacks as not checked for tenancy", () => {
    const files = { ".sqllintrc": { tenancy: { keys: "tenant_id" } }, "schema.sql": ORDERS, "q.sql": "TABLE refunds" };
    expect(sqllint(project(files))).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("1 table was not checked because the schema lacks it: refunds."),
    });
  });

  test("counts the tables that the schema lacks, also from the cache", () => {
    const cwd = project({
      "migrations/1.sql": tables("audit"),
      "q.sql": `${QUERY} SELECT 1 FROM pg_class; WITH c AS (SELECT 1 FROM audit) SELECT 1 FROM c; ${tables("own")} TABLE own;`,
    });
    const said = "1 table was not checked because the schema lacks it: orders.";
    expect(sqllint(cwd, ["--cache"]).stdout).toContain(said);
    expect(sqllint(cwd, ["--cache", "-f", "compact"])).toMatchObject({ status: 0, stderr: `sqllint: ${said}\n` });
  });
});

test("a schema's extension may be in capitals", () => {
  const cwd = project({
    "schema.PRISMA": "model users {\n id Int @id\n email String\n}\nmodel orders {\n id Int @id\n}\n",
    "q.sql": "SELECT * FROM users WHERE email IN (SELECT email FROM orders)",
  });
  expect(sqllint(cwd, ["--schema", "schema.PRISMA"]).stdout).toContain("captured-column");
});

describe("notices", () => {
  const noticesOf = (rc, files = { "schema.sql": ORDERS }) => {
    const { status, stderr } = sqllint(project({ ".sqllintrc": rc, "q.sql": QUERY, ...files }));
    expect(status).toBe(0);
    return stderr.replaceAll("sqllint: ", "").trim();
  };

  test.each([
    [{ sharding: { keys: "tenant_id" }, rules: { "missing-shard-key": "error" }, extends: "strict" }, ""],
    [
      { sharding: { keys: "tenantId" } },
      '.sqllintrc: sharding.keys: no table in the schema has "tenantId"; did you mean "tenant_id"?',
    ],
    [
      { sharding: { tables: { order: "id" } } },
      '.sqllintrc: sharding.tables: the schema has no table "order"; did you mean "orders"?',
    ],
    [{ databases: { a: ["payments"] } }, '.sqllintrc: databases: the schema has no table "payments"'],
    [
      { references: { "orders.id": "users.ids" } },
      '.sqllintrc: references: users has no column "ids"; did you mean "id"?',
    ],
    [
      { rules: { "missing-shard-key": "error" } },
      'missing-shard-key is turned on, but finds nothing without shard keys in "sharding"',
    ],
    [
      { tenancy: { keys: "tennant_id" } },
      '.sqllintrc: tenancy.keys: no table in the schema has "tennant_id"; did you mean "tenant_id"?',
    ],
    [
      { tenancy: { keys: "tenant_id", global: "user" } },
      '.sqllintrc: tenancy.global: the schema has no table "user"; did you mean "users"?',
    ],
    [
      { tenancy: { keys: "tenant_id", exempt: ["q.sql", "jobs"] } },
      '.sqllintrc: tenancy.exempt: no file matches "jobs"',
    ],
    [
      { rules: { "missing-tenant-filter": "error" } },
      'missing-tenant-filter is turned on, but finds nothing without tenant keys in "tenancy"',
    ],
    [{ tenancy: { global: "users" } }, '.sqllintrc: tenancy: it has no "keys", so no table is checked'],
    ['{"rules": {},\n"rules": {}}', '.sqllintrc:2: "rules" is given twice, and only the last counts'],
    [{ overrides: [{ files: "reprots" }, { files: "q.sql" }] }, '.sqllintrc: overrides: no file matches "reprots"'],
  ])("%j", (rc, notice) => expect(noticesOf(rc)).toBe(notice));

  test("a named schema without tables, and a VSchema that shards none", () => {
    const notices = noticesOf(
      { schema: "s.sql", sharding: { vschema: "v.json" } },
      { "s.sql": "", "v.json": { tables: { orders: {} } } },
    );
    expect(notices).toMatch(/it shards no table.*\n.*no table is defined in s.sql/);
  });

  test("a model's names lead to the database's", () => {
    const model = 'model Purchase {\n id Int @id\n shop Int @map("tenant_id")\n @@map("orders")\n}';
    const notices = noticesOf({ sharding: { keys: "shop", reference: "Purchase" } }, { "schema.prisma": model });
    expect(notices).toMatch(/did you mean "tenant_id"\?\n.*did you mean "orders"\?/);
  });

  test("a key need be in only one of an rc's schemas", () => {
    const other = { "blog/package.json": {}, "blog/schema.sql": tables("posts"), "shop/package.json": {} };
    const rc = { sharding: { keys: ["tenant_id", "nowhere"] }, ignore: "/q.sql" };
    expect(noticesOf(rc, { ...other, "shop/schema.sql": ORDERS })).toMatch(/^[^\n]*"nowhere"$/);
  });

  test("a schema that cannot be read is named with line and cause", () => {
    const notices = noticesOf({}, { "schema.prisma": "model a {\n id Int @id\n b Nothing\n}" });
    expect(notices).toMatch(/^schema.prisma:3: not a valid Prisma schema: .*Nothing/);
  });
});
