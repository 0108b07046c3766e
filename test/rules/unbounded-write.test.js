import { LIBRARIES, libraryTests, settingsOf } from "../support/libraries.js";
import { expectMarks, ruleTests } from "../support/lint.js";

const ID = "unbounded-write";
const schema = `CREATE TABLE users (id int PRIMARY KEY, org_id int, name text, visits int);
  CREATE TABLE orgs (id int PRIMARY KEY, name text);
  CREATE TABLE site_settings (id int PRIMARY KEY, theme text);
  CREATE TABLE user_settings (id int PRIMARY KEY, user_id int, theme text);
  CREATE TABLE tally (id int PRIMARY KEY CHECK (id = 1), total int);`;

ruleTests(ID, "SQL", {
  schema,
  valid: [
    "UPDATE users SET name = :name WHERE id = :id",
    "UPDATE users SET name = :name WHERE true",
    "UPDATE users SET name = :name WHERE 1 = 1",
    "UPDATE tally SET total = :total",
    "CREATE TEMPORARY TABLE work (n int); UPDATE work SET n = :n",
    "UPDATE tmp_work SET n = :n",
    "UPDATE site_settings SET theme = :theme",
    "UPDATE chain_tip SET height = :height",
    "DELETE FROM users",
    "UPDATE users SET visits = 0",
    "UPDATE users SET name = replace(name, :old, :new)",
    "UPDATE users SET visits = CASE WHEN id = :id THEN 1 ELSE 0 END, name = :name",
    "UPDATE users SET name = (SELECT name FROM orgs WHERE orgs.id = users.org_id AND name <> :name)",
  ],
  invalid: [
    ["UPDATE «users» SET org_id = :org", /has no condition, so it changes every row of users/],
    "UPDATE «user_settings» SET theme = :theme",
    "UPDATE «sample» SET site_id = :site",
    "UPDATE «accounts» SET name = :name",
    "UPDATE «users» SET visits = visits + :more",
    "UPDATE «users» SET name = coalesce(:name, name)",
    "UPDATE «users» SET name = lower(:name), visits = 0",
  ],
});

ruleTests(ID, "joins and limits", {
  schema,
  dialects: ["mysql"],
  valid: [
    "UPDATE users SET name = ? ORDER BY id LIMIT 1",
    "UPDATE users u JOIN orgs o ON o.id = u.org_id SET u.name = ?",
  ],
});

ruleTests(ID, "routines and CTEs", {
  schema,
  dialects: ["postgresql"],
  valid: [
    "UPDATE users SET name = name #- ARRAY[$1::text, $2::text]",
    "DO $$ DECLARE n int := 1; BEGIN UPDATE users SET visits = n; END $$",
  ],
  invalid: [
    "CREATE FUNCTION f(p_org int) RETURNS void AS $$ BEGIN UPDATE «users» SET org_id = p_org; END $$ LANGUAGE plpgsql",
    "WITH moved AS (UPDATE «users» SET org_id = $1 RETURNING id) SELECT * FROM moved",
  ],
});

ruleTests(ID, "doubtful", {
  schema,
  extends: "strict",
  valid: ["DELETE FROM users WHERE true", "DELETE FROM tally"],
  invalid: [["DELETE FROM «users»", /removes every row of users/], "UPDATE «users» SET visits = 0"],
});

ruleTests(ID, "text in code", {
  schema,
  filename: "a.ts",
  valid: [
    "db.query(`UPDATE users SET name = ${name} ${where}`)",
    "db.query(`UPDATE users SET ${assignments}`)",
    "function f(a) { db.query(`DELETE FROM users WHERE true ${a ? 'RETURNING id' : ''}`) }",
    "function f(a) { db.query(`UPDATE users SET visits = (SELECT count(*) FROM orgs WHERE ${a ? 'id = 1' : 'id = 2'})`) }",
    "export const f = (rest) => db.query('UPDATE users SET name = ? ' + rest)",
    "function f(id) { db.query(id ? 'DELETE FROM users WHERE id = ?' : 'DELETE FROM users') }",
    "function f(id) { if (!id) return; let s = 'DELETE FROM users'; if (id) s += ' WHERE id = ?'; db.query(s) }",
    "function f(table, id) { let s = `DELETE FROM ${table} WHERE 1 = 1`; if (id) s += ' AND id = ?'; db.query(s) }",
  ],
  invalid: [
    "async function f(name) { await sql`UPDATE «users» SET name = ${name}` }",
    ["function f(id) { let s = 'DELETE FROM «users»'; if (id) s += ' WHERE id = ?'; db.query(s) }", /is optional/],
    "function f(id) { let s = 'DELETE FROM «users» WHERE 1 = 1'; if (id) s += ' AND id = ?'; db.query(s) }",
  ],
});

test.each(["migrations/1_a.sql", "seeds/a.sql", "test/a.sql"])("%s is left alone", (filename) =>
  expectMarks("UPDATE users SET name = $1", { filename, schema, extends: "strict" }, ID),
);

test.each([{ tenancy: { keys: ["org_id"] } }, { sharding: { keys: ["org_id"] } }])("%j reports it once", async (rc) => {
  const findings = await expectMarks("UPDATE «users» SET name = $1", { schema, ...rc });
  expect(findings.map(({ rule }) => rule)).not.toContain(ID);
});

const wipe = (where) => `await prisma.task.deleteMany({ where: ${where} })`;
const wipesAll = (where) => `await «prisma.task».deleteMany({ where: ${where} })`;
libraryTests(ID, "Prisma", [
  [wipesAll("{ orgId: maybe }"), /if maybe is undefined, the filter is left out and this DELETE removes every row/],
  [wipesAll("{ orgId: maybe, status: { contains: other } }"), /maybe and other are undefined/],
  wipesAll("{ AND: [{ id: { in: maybe } }] }"),
  wipesAll("{ NOT: { id: maybe } }"),
  wipesAll("{ org: { id: maybe } }"),
  wipesAll("{ orgId: more.user?.orgId }"),
  wipesAll("{ orgId: flag ? id : undefined }"),
  wipesAll("{ ...(flag && { id }) }"),
  `const key: number | undefined = more.key; ${wipesAll("{ id: key }")}`,
  `return async ({ id }: { id?: number }) => ${wipesAll("{ id }")}`,
  `return async (input: Imported) => ${wipesAll("{ id: input.id }")}`,
  `return async (input: Partial<Imported>) => ${wipesAll("{ orgId: input.orgId }")}`,
  `if (!flag) return; ${wipesAll("{ id: maybe }")}`,
  `if (!maybe) console.warn("none"); ${wipesAll("{ id: maybe }")}`,
  "await «prisma.task».updateMany({ data: { status: other } })",
  `class Service { remove(dto: Dto) { return «prisma.task».deleteMany({ where: { id: dto.id } }) } } } class Dto { id?: number } function g() {`,
  `return async (input: Imported) => { const { id } = input; ${wipesAll("{ id }")} }`,
  `return async (input?: Imported) => ${wipesAll("{ orgId: input?.orgId }")}`,
  `const user = await more(); ${wipesAll("{ orgId: user?.orgId }")}`,
  `const where = { id: maybe }; await «prisma.task».deleteMany({ where })`,
  wipesAll("{ id: more.id ?? undefined }"),
  `const user = await more(); if (!user) return; ${wipe("{ orgId: user?.orgId }")}`,
  `if (!more?.user?.id) return; ${wipe("{ orgId: more?.user?.id }")}`,
  `if (maybe == null) return; await prisma.$transaction(async (tx) => { await tx.task.deleteMany({ where: { id: maybe } }) })`,
  `maybe ??= 1; ${wipe("{ id: maybe }")}`,
  `if (!maybe) maybe = 1; ${wipe("{ id: maybe }")}`,
  wipe("{ id: more?.id ?? 0 }"),
  wipe("{ id: { in: more?.ids ?? [] } }"),
  wipe("{ id: Number(maybe) }"),
  `const key = more?.id!; ${wipe("{ id: key }")}`,
  wipe("{ id }"),
  wipe("{ id, status: other }"),
  wipe("{ id: maybe! }"),
  wipe("{ id: maybe ?? 0 }"),
  wipe("{ OR: [{ id: maybe }] }"),
  wipe("maybe ? { id: maybe } : { orgId: id }"),
  `if (!maybe) throw new Error(); ${wipe("{ id: maybe }")}`,
  `if (typeof maybe !== "number") return; ${wipe("{ id: maybe }")}`,
  `if (!maybe && !other) return; ${wipe("{ id: maybe, status: other }")}`,
  `if (!maybe) notFound(); ${wipe("{ id: maybe }")}`,
  `assert(maybe); ${wipe("{ id: maybe }")}`,
  `if (maybe !== undefined) ${wipe("{ id: maybe }")}`,
  `if (!more.user) return; ${wipe("{ id: more.user?.id }")}`,
  `const where = {}; if (flag) where.id = id; if (Object.keys(where).length === 0) return; ${wipe("where")}`,
  `return async ({ id = 1 }: { id?: number }) => ${wipe("{ id }")}`,
  `return async (input: Imported) => ${wipe("{ orgId: input.orgId }")}`,
  "await prisma.task.delete({ where: { id: maybe } })",
  "await prisma.task.update({ where: { id: flag ? id : undefined }, data: more })",
]);

test("Prisma can be set to throw on undefined", () => {
  const settings = settingsOf("Prisma");
  settings.files["prisma/schema.prisma"] += `
    generator client {\nprovider = "prisma-client"\npreviewFeatures = ["strictUndefinedChecks"]\n}`;
  return expectMarks(`${LIBRARIES.Prisma.head} async function f(id?: number) { ${wipe("{ id }")} }`, settings);
});

libraryTests(ID, "Drizzle", [
  "await db.update(«tasks»).set(more)",
  "await db.delete(«tasks»).where(and(flag ? eq(tasks.id, id) : undefined))",
  "return (filter?: SQL) => db.delete(«tasks»).where(filter)",
  "await db.delete(tasks).where(eq(tasks.id, maybe))",
  "await db.update(tasks).set(more).limit(1)",
  "return db.update(tasks).set(more).$dynamic()",
  "const filter = and(flag ? eq(tasks.id, id) : undefined); if (!filter) return; await db.delete(tasks).where(filter)",
]);

libraryTests(ID, "Kysely", [
  "await db.updateTable(«'tasks'»).set({ status: other }).execute()",
  "await db.deleteFrom(«'tasks'»).where((eb) => eb.and({ id: maybe })).execute()",
  "await db.deleteFrom(«'tasks'»).$if(flag, (qb) => qb.where('id', '=', id)).execute()",
  "await db.deleteFrom('tasks').where('id', '=', maybe).execute()",
  "return db.updateTable('tasks').set({ status: other })",
]);

libraryTests(ID, "Knex", [
  "await db(«'tasks'»).update({ status: other })",
  "await db('tasks').where({ id: maybe }).del()",
  "await db('tasks').update({ status: other }).limit(1)",
]);

libraryTests(ID, "supabase-js", [
  "await supabase.from(«'tasks'»).delete().match({ id: maybe })",
  "await supabase.from('tasks').delete().eq('id', maybe)",
]);

libraryTests(ID, "TypeORM", [
  "await «tasks».createQueryBuilder().update().set({ status: other }).execute()",
  "await tasks.updateAll({ status: other })",
]);

libraryTests(ID, "Sequelize", [
  "await «Task».destroy({ where: { ...(flag && { id }) } })",
  "await Task.destroy({ where: { id: maybe } })",
  "await Task.update({ status: other }, { where: {} })",
]);
