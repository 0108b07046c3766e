import { parse } from "jsonc-parser";
import { join } from "node:path";
import { sqllint, sqllintJson } from "../support/command.js";
import { project, read, write } from "../support/project.js";
import { SHOP } from "../support/shop.js";

const table = (name, ...columns) => `CREATE TABLE ${name} (${["id int PRIMARY KEY", ...columns].join(", ")});\n`;
const each = (names, ...columns) =>
  names
    .split(" ")
    .map((name) => table(name, ...columns))
    .join("");
const to = (column, target) => `${column} int NOT NULL REFERENCES ${target}`;
const USERS = table("users", "email text");
const members = (column, target) => table("seats", to("user_id", "users"), to(column, target), "role text");
const CLINICS = USERS + table("clinics") + members("clinic_id", "clinics") + each("a b c", to("clinic_id", "clinics"));

function init(files, folder = ".") {
  const cwd = join(project(files), folder);
  const { status, stderr } = sqllint(cwd, ["init"]);
  expect(status).toBe(0);
  const text = read(cwd, ".sqllintrc");
  const errors = [];
  const rc = parse(text, errors, { allowTrailingComma: true });
  expect(errors).toEqual([]);
  return { cwd, stderr, text, rc };
}

describe("the file", () => {
  test("has what is found, and is never overwritten", () => {
    const { cwd, stderr, text, rc } = init({
      "package.json": { dependencies: { mysql2: "3" } },
      "db/migrations/1.sql": SHOP,
      "a.sql": "SELECT * FROM countries, flags",
    });
    expect(rc).toEqual({
      dialect: "mysql",
      schema: ["db/migrations"],
      tenancy: { keys: ["tenant_id"] },
      extends: "recommended",
    });
    expect(stderr).toMatch(/^sqllint: wrote .sqllintrc \(dialect: mysql; schema: 5 tables\)\n/);
    expect(stderr).toMatch(/1 error and 0 warnings.*\n.*--update-baseline/);
    expect(sqllint(cwd, ["init"])).toMatchObject({ status: 2, stderr: expect.stringContaining("already exists") });
    expect(read(cwd, ".sqllintrc")).toBe(text);
  });

  test("gives a product one error of each kind, and leaves the id keys alone", () => {
    const { cwd } = init({
      "schema.sql": table("tenants") + each("users orders", to("tenant_id", "tenants")),
      "q.sql": "SELECT * FROM users u, orders o",
    });
    expect(sqllint(cwd, ["-f", "compact"]).stdout.match(/(?<=\[)[\w-]+(?=\]$)/gm)).toEqual([
      "missing-tenant-filter",
      "cartesian-product",
    ]);
  });

  test("counts tenancy's findings, and suggests folders to exempt", () => {
    const LEAK = "SELECT * FROM a;";
    const { cwd, stderr, text, rc } = init({
      "schema.sql": CLINICS,
      "app/(admin)/q.sql": LEAK,
      "cron/daily/q.sql": `${LEAK} SELECT * FROM b;`,
      "jobs/q.sql": "SELECT * FROM a WHERE clinic_id = $1",
      "app/q.sql": LEAK,
    });
    expect(stderr).toMatch(/4 errors .* Tenancy gives 4 of them/);
    expect(rc.tenancy.exempt).toBeUndefined();
    const [suggestion] = /\/\/ "exempt": \[\n[^]*?\],/.exec(text);
    expect(suggestion).toMatch(/cron", \/\/ 2 findings\n.*admin.*1 finding\n.*\],/);
    write(cwd, { ".sqllintrc": text.replace(suggestion, suggestion.replace(/^ *\/\//gm, "")) });
    expect(sqllintJson(cwd)).toMatchObject({ places: [expect.stringMatching(/^app\/q.sql/)], stderr: "" });
  });

  test("asks whether row-level security binds the application", () => {
    const { cwd, stderr, rc } = init({ "schema.sql": `${CLINICS} ALTER TABLE a ENABLE ROW LEVEL SECURITY;` });
    expect(stderr).toContain("Row-level security may be on for 1 table");
    expect(rc.tenancy.rowSecurity).toBe(true);
    expect(sqllint(cwd, ["--status"]).stdout).toContain("secured     1 table: a\n");
  });

  test("is valid in an empty folder", () => {
    const { cwd, rc } = init({});
    expect(rc).toEqual({ extends: "recommended" });
    expect(sqllint(cwd)).toMatchObject({ status: 0, stderr: expect.stringContaining("nothing was linted") });
  });

  test("is written though another file cannot be read", () => {
    const { stderr } = init({ "schema.sql": SHOP, "bad/.sqllintrc": "{", "bad/a.sql": "SELECT 1" });
    expect(stderr).toContain("bad/.sqllintrc:1");
  });

  test("is written though the schema is wrong, whose fault is told", () => {
    const { stderr } = init({ "schema.prisma": "model a {\n id Int @id\n oops\n}", "a.sql": "SELECT 1" });
    expect(stderr).toContain("schema.prisma:3: not a valid Prisma schema");
  });

  test("keeps a name with a line break inside its comment", () => {
    const odd = '"x\n""ignore"": ""**"","';
    const { rc, text } = init({ "schema.sql": CLINICS + table(odd) + each("d e", to("x_id", odd)) });
    expect(text).toContain("x\\u000a");
    expect(rc.ignore).toBeUndefined();
  });

  test("at the top of a monorepo, has the keys of a package and no dialect that only some have", () => {
    const { rc } = init({
      "package.json": { workspaces: ["apps/*"] },
      "apps/api/package.json": { name: "api", dependencies: { pg: "8" } },
      "apps/api/migrations/1.sql": CLINICS,
      "apps/api/q.sql": "SELECT 1 FROM a WHERE clinic_id = $1",
      "apps/blog/package.json": { name: "blog", dependencies: { mysql2: "3" } },
      "apps/blog/migrations/1.sql": each("p q r s t u v w"),
      "apps/blog/q.sql": "SELECT 1 FROM p; SELECT 1 FROM q",
    });
    expect(rc).toEqual({ tenancy: { keys: ["clinic_id"] }, extends: "recommended" });
  });

  test.each([
    [{ dialect: "sqlite", tenancy: { keys: "clinic_id" } }, undefined],
    [{ dialect: "sqlite" }, { keys: ["clinic_id"] }],
  ])("below %j extends it", (above, tenancy) => {
    const { rc } = init({ ".sqllintrc": above, "apps/api/schema.sql": CLINICS }, "apps/api");
    expect(rc).toEqual({ extends: "../../.sqllintrc", schema: ["schema.sql"], tenancy });
  });

  test("has no tenancy under Vitess", () => {
    const vschema = { sharded: true, tables: {} };
    const vitess = init({ "db/schema.sql": CLINICS, "db/vschema.json": vschema }).rc;
    expect([vitess.sharding, vitess.tenancy]).toEqual([{ vschema: "db/vschema.json" }, undefined]);
  });

  test.each([
    [["a", "b", "c"], undefined],
    [["a"], { keys: ["clinic_id"] }],
  ])("where Citus distributes %j, has tenancy only if most tables are left out", (names, tenancy) => {
    const calls = names.map((name) => `SELECT create_distributed_table('${name}', 'clinic_id');`);
    const { rc, text } = init({ "migrations/1.sql": CLINICS + calls.join("") });
    expect(rc.tenancy).toEqual(tenancy);
    expect(text).toContain("create_distributed_table");
  });
});

describe("the tenant", () => {
  const tenancyOf = (schema, queries = "") => init({ "schema.sql": schema, "q.sql": queries }).rc.tenancy;
  const FIRMS = table("firms") + table("firm_users", to("user_id", "users"), to("firm_id", "firms"));

  test.each([
    ["has members, whatever its name", CLINICS, ["clinic_id"]],
    [
      "has several spellings, but not that of another party",
      CLINICS +
        each("d e", '"clinicId" int') +
        table("f", to("practice_id", "clinics")) +
        table("g", to("clinic_id", "clinics"), to("referred_to", "clinics")),
      ["clinic_id", "clinicId", "practice_id"],
    ],
    [
      "brings the group above it, but not its plan",
      USERS +
        FIRMS +
        table("plans") +
        table("clinics", to("firm_id", "firms"), to("plan_id", "plans")) +
        each("a b c d", to("clinic_id", "clinics")),
      ["clinic_id", "firm_id"],
    ],
    [
      "is not one of the things that it has",
      CLINICS + each("charts", to("clinic_id", "clinics")) + each("d e f", to("chart_id", "charts")),
      ["clinic_id"],
      "SELECT 1 FROM d WHERE chart_id = $1",
    ],
    ["has no table, and is nearly everywhere", each("a b c d", "realm_id int") + table("e"), ["realm_id"]],
    [
      "is a part of composite keys",
      "CREATE TABLE tenants (tenant int PRIMARY KEY);" +
        table("users", to("tenant", "tenants")) +
        each("a b c", "tenant int", "user_id int", "FOREIGN KEY (tenant, user_id) REFERENCES users (tenant, id)"),
      ["tenant"],
    ],
  ])("%s", (_, schema, keys, ...queries) => expect(tenancyOf(schema, queries.join())).toEqual({ keys }));

  test.each([
    ["a person", table("logins", "email text", "password_hash text") + each("a b c d e f", to("login_id", "logins"))],
    ["a post", USERS + table("posts") + each("votes flags views", to("user_id", "users"), to("post_id", "posts"))],
    [
      "a match, in which players have roles of another kind",
      USERS +
        table("matches") +
        table("picks", to("user_id", "users"), to("match_id", "matches"), "lane_role int") +
        each("a b", to("match_id", "matches")),
    ],
    ["a row's own public id", each("a b c d", "public_id text UNIQUE")],
    [
      "one person's workspace",
      USERS + each("workspaces a", to("user_id", "users")) + each("b c", to("user_id", "users"), "workspace_id int"),
    ],
  ])("is not %s", (_, schema) => expect(tenancyOf(schema)).toBeUndefined());

  test("is the one that queries filter on, where the schema shows two", () => {
    const schema = CLINICS + FIRMS + each("d e f", to("firm_id", "firms"));
    expect(tenancyOf(schema, "SELECT 1 FROM a WHERE clinic_id = $1").keys).toEqual(["clinic_id"]);
    const { rc, text } = init({ "schema.sql": schema, "q.sql": "SELECT 1 FROM d WHERE firm_id = $1; TABLE e" });
    expect(rc.tenancy.keys).toEqual(["firm_id"]);
    expect(text).toContain(
      "firm_id: in 4 of 11 tables; 4 foreign keys to firms; filtered on in 1 of 2 sampled queries",
    );
    expect(text).toMatch(/runners-up are:\n.*clinic_id: in 4 of 11/);
  });

  test("is offered in a comment where it could only be the user", () =>
    expect(init({ "schema.sql": USERS + each("a b", to("user_id", "users")) }).text).toContain(
      '// "tenancy": { "keys": ["user_id"] },',
    ));

  test("is not one that queries ignore", () =>
    expect(tenancyOf(CLINICS, "SELECT 1 FROM a WHERE id = $1;".repeat(30))).toBeUndefined());

  test.each([
    ["may be null, beside a table of members", "clinic_id int", members("clinic_id", "clinics"), ["users"]],
    ["is required", "clinic_id int NOT NULL", members("clinic_id", "clinics"), undefined],
    [
      "may be null, and the members are other people",
      "clinic_id int",
      table("profiles") + table("seats", to("profile_id", "profiles"), to("clinic_id", "clinics"), "role text"),
      undefined,
    ],
    ["is all that ties people to a tenant", "clinic_id int", "", undefined],
  ])("where the key of users %s", (_, column, more, global) => {
    const schema = table("clinics") + table("users", column) + more + each("a b c", to("clinic_id", "clinics"));
    expect(tenancyOf(schema)).toEqual({ keys: ["clinic_id"], global });
  });
});
