import { builderTests, TASKS } from "../support/builders.js";

const client = (plugins) => `new Kysely({ dialect, plugins: [${plugins}] })`;
const files = {
  "package.json": { dependencies: { kysely: "0.28" } },
  "src/db.ts": `import { CamelCasePlugin, Kysely } from "kysely";
    import { TenantPlugin } from "tenants";
    export const db = ${client("")};
    export const camel = ${client("new CamelCasePlugin()")};
    export const scoped = ${client("new TenantPlugin()")};
    export const forOrg = (org) => (qb) => qb.where("org_id", "=", org);
    export const allTasks = () => db.selectFrom("tasks").selectAll();
    export const owner = (eb) => eb.selectFrom("users").select("name").whereRef("users.id", "=", "projects.owner_id");`,
};
const head = `import { sql, expressionBuilder } from "kysely";
  import { jsonArrayFrom, jsonObjectFrom } from "kysely/helpers/postgres";
  import { db, camel, scoped, forOrg, allTasks, owner } from "./db";`;
const { check, lint, sqlOf } = builderTests({ files, head, schema: TASKS });

test.each([
  [
    "eb('id', 'in', [1, 2]).or('id', 'is', null).or(eb.between('id', 3, id))",
    "(id in (1, 2) OR id is null OR id BETWEEN 3 AND ${id})",
  ],
  ["eb.and({ id, status: null, org_id: undefined })", "(id = ${id} AND status IS null)"],
  ["eb(eb.refTuple('id', 'status'), 'in', [eb.tuple(1, 'a')])", "(id, status) in ((1, 'a'))"],
  ["eb.not(eb.or([]))", "NOT 1 = 0"],
  ["eb(eb.fn('lower', ['status']), 'like', eb.val('a'))", "lower(status) like 'a'"],
  ["eb(eb.cast('id', 'text'), '=', eb.ref('status', '->').key('a'))", "CAST(id AS text) = (status -> 'a')"],
  ["eb.case().when('id', '>', 1).then(true).else(false).end()", "CASE WHEN id > 1 THEN true ELSE false END"],
  ["eb('id', '=', more.at(0))", "id = ${more.at(0)}"],
  ["sql`${sql.ref('tasks.id')} = ${id} or ${eb('id', '=', 2)}`", "tasks.id = ${id} or id = 2"],
  ["expressionBuilder().and([eb('id', '=', 1)])", "id = 1"],
])("the condition %s", async (code, expected) =>
  expect(await sqlOf(`allTasks().where((eb) => ${code}).execute()`)).toEqual([`SELECT * FROM tasks WHERE ${expected}`]),
);

test.each([
  [
    "db.selectFrom('tasks as t').select(({ fn }) => ['t.id as n', fn.count('id').distinct().filterWhere('id', '>', 1).over((o) => o.partitionBy('status')).as('c')]).orderBy('id', 'desc').limit(5)",
    "SELECT t.id AS n, count(DISTINCT id) FILTER (WHERE id > 1) OVER (PARTITION BY status) AS c FROM tasks AS t ORDER BY id DESC LIMIT 5",
  ],
  [
    "db.selectFrom('projects').select((eb) => jsonObjectFrom(owner(eb)).as('o'))",
    "SELECT (SELECT to_json(obj) FROM (SELECT name FROM users WHERE users.id = projects.owner_id) AS obj) AS o FROM projects",
  ],
  [
    "db.withSchema('app').withRecursive('up(id)', (q) => q.selectFrom('tasks').select('id').unionAll((u) => u.selectFrom('up').select('id'))).selectFrom('up').selectAll()",
    "WITH RECURSIVE up (id) AS (SELECT id FROM app.tasks UNION ALL SELECT id FROM up) SELECT * FROM up",
  ],
  [
    "db.insertInto('tasks').values([{ id }, { id: 2, org_id: org }]).onConflict((c) => c.column('id').doUpdateSet((eb) => ({ status: eb.ref('excluded.status') })).where('tasks.id', '>', 1)).returning('id')",
    "INSERT INTO tasks (id, org_id) VALUES (${id}, ${org}) ON CONFLICT (id) DO UPDATE SET status = excluded.status WHERE tasks.id > 1 RETURNING id",
  ],
  [
    "db.insertInto('orgs').columns(['id']).expression((eb) => eb.selectFrom('users').select('id'))",
    "INSERT INTO orgs (id) SELECT id FROM users",
  ],
  [
    "db.updateTable('tasks').from('users').set('status', 'a').set({ id: (eb) => eb('users.id', '+', 1) })",
    "UPDATE tasks SET status = 'a', id = users.id + 1 FROM users",
  ],
  [
    "camel.deleteFrom('tasks').using('users as theUser').whereRef('theUser.orgId', '=', sql.ref('tasks.orgId'))",
    "DELETE FROM tasks USING users AS the_user WHERE the_user.org_id = tasks.org_id",
  ],
])("%s", async (code, expected) => expect(await sqlOf(`${code}.execute()`)).toEqual([expected]));

test.each([
  "await db.selectFrom(«'tasks'»).selectAll().where('id', '=', id).executeTakeFirst()",
  "await db.selectFrom('tasks').$call(forOrg(org)).where(({ eb, or }) => or([eb('id', '=', id), eb('id', '=', 1)])).execute()",
  "await db.selectFrom(«'tasks'»).$if(flag, forOrg(org)).execute()",
  "await db.selectFrom(«'tasks'»).where('org_id', '=', org).clearWhere().execute()",
  "await db.selectFrom(«'tasks'»).where('org_id', '=', org).where(sql`id = 1 or id = 2`).execute()",
  "const q = db.selectFrom(«'tasks'»); q.where('org_id', '=', org); await q.execute()",
  "let q = db.selectFrom('tasks'); q = flag ? q.where('org_id', '=', org) : q.where('org_id', 'in', more); await q.execute()",
  "await db.transaction().execute((trx) => trx.deleteFrom(«'tasks'»).execute())",
  "await db.selectFrom(«'tasks'»).execute().then((rows) => rows.values())",
  "await db.insertInto(«'tasks'»).values(more.map((each) => ({ id: each }))).execute()",
])("finds: %s", check);

test.each([
  "return db.selectFrom('tasks').selectAll()",
  "return db.updateTable('tasks')",
  "return more(db.selectFrom('tasks').selectAll())",
  "await db.selectFrom('tasks').$call(more).execute()",
  "await db.selectFrom('tasks').where(more).execute()",
  "await db.selectFrom('tasks').where(more, '=', id).execute()",
  "await db.selectFrom('tasks').where('org_id', more, id).execute()",
  "await db.selectFrom('tasks').where((eb) => eb.and(more)).execute()",
  "await db.selectFrom('tasks').where((eb) => eb.and({ ...more, id })).execute()",
  "await db.selectFrom('tasks').where('org_id', '=', org).where('status', 'is', more).orderBy(more).groupBy(more).execute()",
  "await db.selectFrom('tasks').where('org_id', '=', org).where((eb) => eb.exists(more)).union(more).execute()",
  "await db.selectFrom('tasks').where('tasks.org_id', '=', org).innerJoin('users', more).execute()",
  "await db.selectFrom(more).select(more).execute()",
  "await db.with('some', more).selectFrom('some').select(jsonArrayFrom(more).as(flag)).execute()",
  "let q = db.selectFrom('tasks'); for (const each of more) if (each.isOn) q = q.where(each.column, '=', 1); await q.execute()",
  "await db.insertInto('tasks').values(more).onConflict(more).execute()",
  "await db.insertInto('tasks').columns(more).expression(more).execute()",
  "await db.updateTable('tasks').set({ ...more, status: 'a' }).where('org_id', '=', org).execute()",
  "await scoped.selectFrom('tasks').execute()",
  "await scoped.transaction().execute((trx) => trx.deleteFrom('tasks').execute())",
  "await db.selectFrom('tasks').withPlugin(more).execute()",
  "await db.withSchema(org).selectFrom('tasks').execute()",
])("what is not known may hold the key: %s", check);

describe("CamelCasePlugin", () => {
  const byOrg = ".selectFrom('tasks').where('orgId', '=', org).execute()";
  test("is found on the client", () => check(`camel${byOrg}`));
  test("is inferred from the schema where the client is not seen", () => check(`more.db${byOrg}`));
  test("is not inferred from an alias, where a column is in camel case", async () => {
    const { sqlOf } = builderTests({ files, schema: 'CREATE TABLE task_runs ("orgId" int)' });
    const [sql] = await sqlOf("more.db.selectFrom('task_runs as taskRuns').select('orgId').execute()");
    expect(sql).toBe("SELECT orgId FROM task_runs AS taskRuns");
  });
  test("is not inferred for a client that lacks it", async () =>
    expect(await sqlOf(`db${byOrg}`)).toEqual(["SELECT * FROM tasks WHERE orgId = ${org}"]));
  test("may be on a client that is not seen, where there is no schema", async () => {
    const count = async (code) => (await lint(code, { schema: undefined })).findings.length;
    expect([await count(`more.db${byOrg}`), await count(`db${byOrg}`)]).toEqual([0, 1]);
  });
  test("has the help use the code's names", async () => {
    const { findings } = await lint("camel.selectFrom('tasks').where('projectId', '=', id).execute()");
    expect(findings[0].help).toContain("orgId");
  });
});

test.each([
  ["db.mergeInto('tasks').using('users', 'users.id', 'tasks.id').whenMatched().thenDelete().execute()", /MERGE/],
  ["more.where('id', '=', id).executeTakeFirst()", /not followed/],
])("says why it skips %s", async (code, reason) => {
  const { findings } = await lint(code, { rules: { "skipped-sql": "warn" } });
  expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(reason)]);
});

test("a builder inside SQL text is read too", async () =>
  expect(await sqlOf("await sql`select 1 from ${db.selectFrom('tasks').select('id')} t`.execute(db)")).toEqual([
    expect.stringMatching(/^select 1/),
    expect.stringMatching(/^SELECT id FROM tasks/),
  ]));

test("a method of the same name is not a query", async () => {
  const { summary } = await lint("await more.updateTable('tasks', { id }); return more.deleteFrom('tasks')");
  expect(summary.statements).toBe(0);
});

test("a raw fragment may quote a name that has capitals", () =>
  check("await db.selectFrom('tasks as Open').where('org_id', '=', org).where(sql`\"Open\".id > 1`).execute()"));

test("a comment above a client silences none of its queries", async () => {
  const code = "\n// sqllint-disable-next-line\nconst own = new Kysely({});\nawait own.selectFrom('tasks').execute()";
  expect((await lint(code)).findings.map(({ rule }) => rule)).toContain("missing-shard-key");
});

test("a chain is Kysely's in a project that has Knex too", async () => {
  const files = { "package.json": { dependencies: { knex: "3", kysely: "0.28" } } };
  const both = builderTests({ files, schema: TASKS, head: 'import { db } from "./db";' });
  expect(await both.sqlOf("await db.deleteFrom('tasks').where('id', '=', id).execute()")).toEqual([
    "DELETE FROM tasks WHERE id = ${id}",
  ]);
});
