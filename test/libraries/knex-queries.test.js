import { builderTests, TASKS } from "../support/builders.js";

const files = {
  "package.json": { dependencies: { knex: "3" } },
  "src/db.ts": "import knex from 'knex'; export const db = knex({ client: 'pg' });",
  "src/scope.ts": `
    import { db } from './db';
    export function inOrg(query, org) { query.where('org_id', org); }
    export function newest(query) { return query.orderBy('id'); }
    export async function inState(status) { return db('tasks').where({ status }); }
    const BRAND = Symbol('brand');
    export const branded = (name) => ({ builder: db(name), [BRAND]: true });
    export const plain = () => ({ table: (name) => db(name) });
    const SHARED = { orgs: true };
    export function tableOf(name, org) {
      if (SHARED[name.trim()]) return db(name);
      return db(name).where('org_id', org);
    }`,
};
const head =
  "import { db } from './db'; import { branded, inOrg, inState, newest, plain, tableOf } from './scope'; import * as lib from 'lib';";
const { check, lint, sqlOf } = builderTests({ files, head, schema: TASKS });

test.each([
  ["branded('tasks').builder.select('id')", "SELECT id FROM tasks"],
  ["more.connection('tasks').first()", "SELECT * FROM tasks LIMIT 1"],
  ["db('tasks')", "SELECT * FROM tasks"],
  ["db('tasks').whereRaw('tags \\\\? ?', ['a'])", "SELECT * FROM tasks WHERE tags ? 'a'"],
  ["db.select('id', { s: 'status' }).from({ t: 'tasks' }).first()", "SELECT id, status AS s FROM tasks AS t LIMIT 1"],
  ["db.table('tasks').withSchema('app').count('* as n')", "SELECT count(*) AS n FROM app.tasks"],
  [
    "db('tasks').where({ id, status: null }).orWhere({ id: 1, org_id: 2 }).whereNot('id', '>', 3)",
    "SELECT * FROM tasks WHERE id = ${id} AND status IS NULL OR (id = 1 AND org_id = 2) AND NOT id > 3",
  ],
  [
    "db('tasks').whereIn(['id', 'org_id'], [[1, 2]]).orWhereNotBetween('id', [1, id]).where('id', 'not in', [4])",
    "SELECT * FROM tasks WHERE (id, org_id) IN ((1, 2)) OR id NOT BETWEEN 1 AND ${id} AND id NOT IN (4)",
  ],
  [
    "db('tasks').where('id', 'org_id').whereColumn('id', 'org_id').where('id', db.ref('org_id'))",
    "SELECT * FROM tasks WHERE id = 'org_id' AND id = org_id AND id = org_id",
  ],
  [
    "db('tasks').whereRaw('?? = ? or id = ?', ['org_id', org, 2]).where(db.raw(':c: = :id::int', { c: 'id', id }))",
    "SELECT * FROM tasks WHERE org_id = ${org} or id = 2 AND id = ${id}::int",
  ],
  [
    "db('tasks as t').leftJoin('users as u', function () { this.on('u.id', 't.id').andOn((j) => j.onVal('u.name', 'a').orOnNull('u.name')); })",
    "SELECT * FROM tasks AS t LEFT JOIN users AS u ON u.id = t.id AND (u.name = 'a' OR u.name IS NULL)",
  ],
  ["db('tasks').join('users', (j) => j.using('org_id'))", "SELECT * FROM tasks JOIN users USING (org_id)"],
  [
    "db.with('w', (q) => q.select('id').from('tasks')).from(db('w').as('x')).unionAll([db('users').select('id')])",
    "WITH w AS (SELECT id FROM tasks) SELECT * FROM (SELECT * FROM w) AS x UNION ALL SELECT id FROM users",
  ],
  ["db.union([db('tasks'), db('users')])", "SELECT * FROM tasks UNION SELECT * FROM users"],
  [
    "db('tasks').insert([{ id, org_id: org }]).onConflict('id').merge(['org_id'])",
    "INSERT INTO tasks (id, org_id) VALUES (${id}, ${org}) ON CONFLICT (id) DO UPDATE SET org_id = excluded.org_id",
  ],
  ["db('tasks').update('status', 'a').decrement('id', 2)", "UPDATE tasks SET status = 'a', id = id - 2"],
  [
    "db('tasks').join('users', 'users.id', 'tasks.id').del()",
    "DELETE FROM tasks USING users WHERE users.id = tasks.id",
  ],
  ["db('tasks').where({ id }).orderBy('id').clearWhere().clear('order')", "SELECT * FROM tasks"],
  ["db('tasks').modify(inOrg, org).modify((q) => q.limit(2))", "SELECT * FROM tasks WHERE org_id = ${org} LIMIT 2"],
  ["db('tasks').where({ orgId: org })", "SELECT * FROM tasks WHERE org_id = ${org}"],
])("%s", async (query, sql) => {
  expect(await sqlOf(`await ${query};`)).toEqual([sql]);
});

test.each([
  "await db(«'tasks'»).where({ id }).then((rows) => rows).catch(more);",
  "await db(«'tasks'»).where('org_id', org).orWhere('status', 'open');",
  "await db('tasks').where('org_id', org).where((q) => { q.where('id', 1); q.orWhere('id', 2); });",
  "const q = db('tasks'); if (flag) q.where({ id }); q.where('org_id', org); await q.clone().count(); await q;",
  "let q = db(«'tasks'»); if (flag) q = q.where('org_id', org); await q;",
  "const q = db(«'tasks'»); q.clone().where('org_id', org); await q;",
  "const q = db(«'tasks'»); const copy = q.clone(); inOrg(q, org); await q; await copy;",
  "const q = db('tasks'); inOrg(q, org); await q;",
  "const q = db('tasks'); newest(q).where('org_id', org); await q;",
  "const data = { ...more }; delete data.org_id; await db('tasks').where('org_id', org).update(data);",
  "const q = db(«'tasks'»); if (flag) return q.first(); return q.where('org_id', org);",
  "class A { get all() { return db('tasks').select('id'); } one() { return this.all.where('org_id', org); } }",
  "await newest(db(«'tasks'»));",
  "await db.transaction(async (t) => { await t(«'tasks'»).del(); });",
  "const t = await db.transaction(); await t(«'tasks'»).del();",
])("follows %s", (body) => check(body));

test.each([
  "await db('tasks').where(more);",
  "await db('tasks').where(more, id);",
  "await db('tasks').modify(lib.scope);",
  "await db('tasks').forOrg(org);",
  "await lib.run(db('tasks').where({ id }));",
  "const q = db('tasks'); lib.tenantJoin(q); await q;",
  "const q = db('tasks'); lib.scope({ q }); await q;",
  "await lib.tenantDb(db, org).table('tasks').where({ id });",
  "await lib.scopedTable(db, 'tasks', org).where({ id });",
  "await more.db.table('tasks').where({ id });",
  "await lib.inOrg(org, (trx, db) => db.table('tasks').del());",
  "await tableOf('tasks', org).where({ id });",
  "return db('tasks');",
])("leaves room for a key in %s", (body) => check(body));

test.each([
  "await more.select('a').first();",
  "await more('tasks');",
  "await Array.from(more).join('tasks');",
  "await db.schema.table('tasks', (t) => t.text('a'));",
  "await db.schema.withSchema('app').table('tasks', (t) => t.text('a'));",
  "await db.transaction(more);",
  "await db.transaction(async () => 1).catch(more);",
  "await lib.ledger.withKnex(db).update(id, more);",
  "await inState('open');",
  "return db.raw('now()').wrap('(', ')');",
  "return db.ref('tasks.id').as('a');",
])("finds no query in %s", async (body) => {
  expect((await lint(body)).summary.statements).toBe(0);
});

test.each([
  ["db.where({ id })", "its table is not known"],
  ["db('tasks').where({ id }).or.where('id', 1)", "the making of its builder is not seen"],
])("says why %s is not read", async (query, reason) => {
  const { findings } = await lint(`await ${query};`, { rules: { "skipped-sql": "warn" } });
  expect(findings.map(({ message }) => message)).toEqual([expect.stringContaining(reason)]);
});

test.each([
  ["'p.id'", ["unconstrained-exists"]],
  ["db.ref('p.id')", []],
  ["'p.example'", []],
])("an EXISTS that compares with %s", async (tie, rules) => {
  const inner = `db('tasks as t').where('t.org_id', org).where('t.project_id', ${tie})`;
  const { findings } = await lint(`await db('projects as p').where('p.org_id', org).whereExists(${inner});`);
  expect(findings.map(({ rule }) => rule)).toEqual(rules);
});

test.each([
  ["const scope = plain();", "scope.table('tasks')"],
  ["const tasks = () => db('tasks');", "tasks()"],
])("a comment silences the query under it, after %s", async (setUp, query) => {
  const { findings } = await lint(`${setUp}
    // sqllint-disable-next-line missing-shard-key
    await ${query}.where({ id });
    await ${query}.del();`);
  expect(findings.map(({ rule }) => rule)).toEqual(["missing-shard-key"]);
});

test("a function that calls itself is not followed without end, and the queries after it are read", async () => {
  const body = `await more.send(textOf(more).first()); await plain().table('tasks').del(); }
    function textOf(error) {
      if (!error) return '';
      if (error.cause) return textOf(error.cause);
      return textOf(error.inner);`;
  expect(await sqlOf(body)).toEqual(["DELETE FROM tasks"]);
});

test("a callback that is given in two branches adds its conditions in both", async () => {
  const body = `const q = db('tasks as t');
    const on = function () { this.on('p.id', 't.project_id'); };
    if (flag) q.leftJoin('projects as p', on);
    else q.join('projects as p', on);
    await q;`;
  expect(await sqlOf(body)).toEqual([
    "SELECT * FROM tasks AS t LEFT JOIN projects AS p ON p.id = t.project_id",
    "SELECT * FROM tasks AS t JOIN projects AS p ON p.id = t.project_id",
  ]);
});
