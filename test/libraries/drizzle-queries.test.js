import { builderTests } from "../support/builders.js";

const SCHEMA = `
import { integer, pgTable, text } from "drizzle-orm/pg-core";
export const projects = pgTable("projects", { id: integer().primaryKey(), orgId: integer("org_id").notNull() });
export const tasks = pgTable("tasks", {
  id: integer().primaryKey(),
  orgId: integer("org_id").notNull(),
  projectId: integer("project_id").references(() => projects.id),
  status: text(),
});`;
const files = { "package.json": { dependencies: { "drizzle-orm": "0.45" } }, "src/schema.ts": SCHEMA };
const head = `import { and, count, desc, eq, exists, inArray, not, or, sql } from "drizzle-orm";
import { alias, union } from "drizzle-orm/pg-core";
import { db, paginate } from "./db";
import { projects, tasks } from "./schema";`;
const { check, lint, sqlOf } = builderTests({ files, head });

test.each([
  [
    "db.selectDistinct({ a: tasks.status }).from(tasks).where(not(inArray(tasks.id, [1, 2]))).orderBy(desc(tasks.status)).limit(5)",
    "SELECT DISTINCT tasks.status FROM tasks WHERE NOT tasks.id IN (1, 2) ORDER BY tasks.status DESC LIMIT 5",
  ],
  [
    "db.insert(tasks).values([{ id, orgId: org }]).onConflictDoUpdate({ target: tasks.id, set: { status: 'a' }, setWhere: eq(tasks.orgId, org) })",
    "INSERT INTO tasks (id, org_id) VALUES (${id}, ${org}) ON CONFLICT (id) DO UPDATE SET status = 'a' WHERE tasks.org_id = ${org}",
  ],
  [
    "db.update(tasks).set({ id: sql`${tasks.id} + 1` }).from(projects).where(eq(projects.id, tasks.projectId))",
    "UPDATE tasks SET id = tasks.id + 1 FROM projects WHERE projects.id = tasks.project_id",
  ],
  ["db.$count(tasks, eq(tasks.status, 'a'))", "SELECT count(*) FROM tasks WHERE tasks.status = 'a'"],
  [
    "union(db.select().from(tasks), db.select().from(tasks)).orderBy(tasks.id)",
    "(SELECT * FROM tasks) UNION (SELECT * FROM tasks) ORDER BY id",
  ],
  [
    "db.query.tasks.findFirst({ where: (t, { eq }) => eq(t.orgId, org), with: { project: true } })",
    "SELECT * FROM tasks WHERE tasks.org_id = ${org} LIMIT 1",
  ],
  [
    "db.query.tasks.findMany({ where: { orgId: org, OR: [{ id: { gt: 1 } }, { status: { isNull: true } }] } })",
    "SELECT * FROM tasks WHERE (tasks.org_id = ${org} AND (tasks.id > 1 OR tasks.status IS NULL))",
  ],
])("%s", async (code, expected) => expect(await sqlOf(`await ${code}`)).toEqual([expected]));

test("a CTE's columns have the names that it selects", async () => {
  const code = `const c = db.$with("c").as(db.select({ p: tasks.projectId, n: count().as("total") }).from(tasks).groupBy(tasks.projectId));
    await db.with(c).select({ n: c.n }).from(c).where(eq(c.p, id))`;
  expect(await sqlOf(code)).toEqual([
    "WITH c AS (SELECT tasks.project_id, count(*) AS total FROM tasks GROUP BY tasks.project_id) SELECT c.total FROM c WHERE c.project_id = ${id}",
  ]);
});

test.each([
  "await db.select().from(«tasks»).where(eq(tasks.id, id))",
  "await db.select().from(«tasks»).where(eq(tasks.id, id)).then((rows) => rows[0]).catch(more)",
  "await db.select().from(«tasks»).where(and(flag ? eq(tasks.orgId, org) : undefined, eq(tasks.id, id)))",
  "await db.select().from(«tasks»).where(eq(tasks.orgId, org).if(flag))",
  "await db.select().from(«tasks»).where(and(eq(tasks.orgId, org), sql`${tasks.id} = 1 or ${tasks.id} = 2`))",
  "await db.select().from(tasks).where(sql`${tasks.orgId} = ${org} and ${or(eq(tasks.id, 1), eq(tasks.id, 2))}`)",
  "await db.select().from(tasks).where(and(eq(tasks.id, id), more))",
  "await db.select().from(tasks).where(and(...more))",
  "await db.select({ o: tasks.orgId }).from(tasks).where(({ o }) => eq(o, org))",
  "await db.delete(tasks).where(eq(tasks.id, id) && eq(tasks.orgId, org))",
  "await db.transaction(async (tx) => { await tx.delete(«tasks»); })",
  "await db.select().from(«tasks»).where(eq(tasks.orgId, org)).$dynamic().where(eq(tasks.id, id))",
  "const q = db.select().from(tasks).$dynamic(); q.where(eq(tasks.orgId, org)); await q",
  "const page = (q) => q.limit(5); await page(db.select().from(«tasks»).$dynamic())",
  "await paginate(db.select().from(tasks).$dynamic())",
  "return db.select().from(tasks).$dynamic()",
  "return db.select().from(«tasks»)",
  "return flag ? await db.select().from(«tasks») : []",
  "await db.insert(tasks).values(more.map((each) => ({ id: each, orgId: org })))",
  "await db.insert(tasks).values({ ...more, id })",
  "await db.execute(sql`delete from «${tasks}» where ${tasks.id} = ${id}`)",
  "await db.execute(sql`delete from ${tasks} where ${tasks.orgId} = ${org}`)",
  "await db.execute(sql`select 1 from ${tasks} where ${eq(tasks.orgId, org)}`)",
  "const u = db.$with('u').as(db.delete(tasks).where(eq(tasks.orgId, org)).returning()); await db.with(u).select({ id: u.id }).from(u)",
  "await «db.query.tasks».findMany()",
  "await db.query.tasks.findMany(more)",
  "await db.query.tasks.findMany({ where: { RAW: (t, { sql }) => sql`${t.orgId} = ${org}` } })",
  "const t = alias(tasks, 't'); await db.select().from(tasks).innerJoin(t, and(eq(t.orgId, tasks.orgId), eq(t.id, tasks.id))).where(eq(t.orgId, org))",
  "const s = db.select().from(tasks).as('s'); await db.select().from(s).where(eq(s.orgId, org))",
  "await db.select({ n: db.$count(tasks, and(eq(tasks.orgId, projects.orgId), eq(tasks.projectId, projects.id))) }).from(projects).where(eq(projects.orgId, org))",
])("%s", (code) => check(code));

test("help uses the code's names", async () => {
  const { findings } = await lint("await db.delete(tasks)");
  expect(findings.map(({ message, help }) => `${message} ${help}`).join()).toContain("orgId");
});

test("what only looks like a query is none", async () => {
  const { summary } = await lint("more.delete(id); await more.update(id).digest(); return more.get(id)");
  expect(summary.statements).toBe(0);
});

test("a table that is not known is a reason to skip", async () => {
  const { findings } = await lint("await db.select().from(more)", { rules: { "skipped-sql": "warn" } });
  expect(findings.map(({ message }) => message)).toEqual([expect.stringContaining("its table is not known")]);
});

test("a table whose import cannot be followed is found by its name", () =>
  builderTests({ files, head: 'import { db, eq, tasks } from "@acme/db";' }).check(
    "await db.delete(«tasks»).where(eq(tasks.id, id)); await db.delete(tasks).where(eq(tasks.orgId, org))",
  ));

test("the client's casing names the columns", () => {
  const client = `import { drizzle } from "drizzle-orm/node-postgres"; export const db = drizzle({ casing: "snake_case" });`;
  const cased = { ...files, "src/schema.ts": SCHEMA.replaceAll('"org_id"', ""), "src/db.ts": client };
  return builderTests({ files: cased, head }).check(
    "await db.delete(«tasks»); await db.delete(tasks).where(eq(tasks.orgId, org))",
  );
});

test("a branch that cannot be decided leaves the query open", () =>
  check(`let q = db.select().from(tasks).where(eq(tasks.orgId, org)).$dynamic();
    if (id > 5) q = q.limit(5);
    if (id > 2) q = q.offset(2);
    await q`));

test("a comment above a query silences it, wherever its client is made", async () => {
  const code = `const client = more();
    // sqllint-disable-next-line missing-shard-key
    await client
      .delete(tasks);
    await client.delete(projects);`;
  const { findings } = await lint(code);
  expect(findings.map(({ message }) => message)).toEqual([expect.stringContaining("projects")]);
});

describe("in a project that picks its tables at run time", () => {
  const chosen = `import * as pg from "./schema"; export * from "drizzle-orm";
    export const { tasks } = { pg: () => pg }[process.env.DRIVER]();`;
  const { check, lint } = builderTests({
    files: { ...files, "src/chosen.ts": chosen },
    head: "import { eq, tasks } from './chosen';",
  });
  test.each([
    "await more.db.delete(«tasks»).where(eq(tasks.id, id))",
    "await more.db.update(tasks).set({ id }).where(eq(tasks.orgId, org))",
    "more(async (db, schema) => await db.delete(«schema.tasks»).where(eq(schema.tasks.id, id)))",
  ])("%s", (code) => check(code));
  test("a write to a table that is not known is counted", async () =>
    expect((await lint("await more.db.insert(flag).values({ id })")).summary).toMatchObject({
      statements: 1,
      analyzed: 0,
    }));
});
