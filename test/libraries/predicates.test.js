import { builderTests, TASKS } from "../support/builders.js";

const DRIZZLE = `import { integer, pgTable } from "drizzle-orm/pg-core";
export const tasks = pgTable("tasks", { id: integer().primaryKey(), org: integer().notNull(), parent: integer() });`;
const SEQUELIZE = `import { DataTypes, Sequelize } from "sequelize";
export const Task = new Sequelize().define("task", { status: DataTypes.TEXT });`;
const TYPEORM = `import { Column, Entity, PrimaryColumn } from "typeorm";
@Entity("tasks") export class Task { @PrimaryColumn() id: number; @Column({ nullable: true }) status: string }`;
const PRISMA = `datasource db {\n provider = "postgresql"\n}\nmodel Task {\n id Int @id\n status String?\n}`;

/** For each library, the code that each rule reports, and code that none does. */
const LIBRARIES = {
  "drizzle-orm": {
    files: { "src/schema.ts": DRIZZLE },
    head: `import { and, eq, isNotNull, isNull, ne, notInArray, or, sql } from "drizzle-orm";
      import { db, load } from "./db";
      import { tasks } from "./schema";
      let current = null;
      export function pick(id) { current = id; }
      const state = { parent: null };
      export function move(id) { state.parent = id; }
      const under = (parent) => (parent === null ? isNull(tasks.parent) : eq(tasks.parent, parent));
      const below = (parent) => (parent ? eq(tasks.parent, parent) : isNull(tasks.parent));
      const beside = (parent) => { if (parent == null) return undefined; return eq(tasks.parent, parent); };
      const typed = (parent) => (typeof parent === "number" ? eq(tasks.parent, parent) : isNull(tasks.parent));
      const guarded = (parent) => (load(parent) ? eq(tasks.parent, parent) : isNull(tasks.parent));`,
    "null-comparison": [
      "await db.select().from(tasks).where(eq(tasks.parent, null))",
      "await db.select().from(tasks).where(flag ? ne(tasks.parent, null as any) : eq(tasks.id, id))",
      "const none = null; await db.select().from(tasks).where(notInArray(tasks.parent, [1, none]))",
      "await db.select().from(tasks).where(sql`${tasks.parent} = NULL`)",
    ],
    "nullable-not-in": [
      "await db.select().from(tasks).where(notInArray(tasks.id, db.select({ id: tasks.parent }).from(tasks)))",
    ],
    "mixed-and-or": [
      "await db.select().from(tasks).where(and(eq(tasks.org, org), sql`${tasks.id} = ${id} OR ${tasks.parent} = ${id}`))",
    ],
    none: [
      ...[
        "eq(tasks.parent, flag ? null : id)",
        "eq(tasks.parent, id ?? null)",
        "eq(tasks.parent, current)",
        "eq(tasks.parent, state.parent)",
        "under(null)",
        "below(null)",
        "beside(null)",
        "typed(null)",
        "guarded(null)",
        "and(eq(tasks.org, org), or(eq(tasks.id, id), eq(tasks.parent, id)))",
        "notInArray(tasks.id, db.select({ id: tasks.parent }).from(tasks).where(isNotNull(tasks.parent)))",
      ].map((condition) => `await db.select().from(tasks).where(${condition})`),
      ...[
        "let p = null; if (flag) p = id;",
        "let p = null; for (const each of more) p = each;",
        "let p = null; more.forEach((each) => { p = each; });",
        "let p = null; await load(async () => { p = await load(); });",
        "let p = null; try { p = await load(); } catch {}",
        "const { p = null } = more;",
      ].map((start) => `${start} await db.select().from(tasks).where(eq(tasks.parent, p))`),
      "const o = { p: null }; load(o); await db.select().from(tasks).where(eq(tasks.parent, o.p))",
      "let p = null; while (flag) { await db.select().from(tasks).where(more.length ? eq(tasks.parent, p) : undefined); p = load(); }",
      "return async (p = null) => await db.select().from(tasks).where(eq(tasks.parent, p))",
      "return class { p = null; set(p) { this.p = p } async g() { await db.select().from(tasks).where(eq(tasks.parent, this.p)) } }",
    ],
  },
  kysely: {
    schema: TASKS,
    head: `import { Kysely } from "kysely"; const db = new Kysely({ dialect });`,
    "null-comparison": ["await db.selectFrom('tasks').selectAll().where('status', '=', null).execute()"],
    "nullable-not-in": [
      "await db.selectFrom('projects').selectAll().where('id', 'not in', db.selectFrom('tasks').select('project_id')).execute()",
    ],
    none: [
      "await db.selectFrom('tasks').selectAll().where('status', 'is not', null).execute()",
      "await db.selectFrom('tasks').selectAll().where('status', 'is not distinct from', null).execute()",
      "await db.selectFrom('tasks').selectAll().where('status', '<=>', null).execute()",
      "await db.selectFrom('tasks').selectAll().where((eb) => eb.and({ status: null })).execute()",
    ],
  },
  knex: {
    schema: TASKS,
    head: `import knex from "knex"; const db = knex({ client: "pg" });`,
    "null-comparison": [
      "await db('tasks').where('status', '!=', null)",
      "await db('tasks').join('orgs', (on) => on.on('orgs.id', 'tasks.org_id').onVal('orgs.name', null))",
    ],
    "nullable-not-in": ["await db('projects').whereNotIn('id', db('tasks').select('project_id'))"],
    "mixed-and-or": ["await db('tasks').where('org_id', org).where('status', 'a').orWhere('status', 'b')"],
    none: [
      "await db('tasks').where('status', null).whereNot({ project_id: null }).where('id', 'is not', null)",
      "await db('tasks').where('org_id', org).where((q) => q.where('status', 'a').orWhere('status', 'b'))",
    ],
  },
  "@prisma/client": {
    files: { "prisma/schema.prisma": PRISMA },
    head: `import { PrismaClient } from "@prisma/client"; const db = new PrismaClient();`,
    none: [
      "await db.task.findMany({ where: { OR: [{ status: null }, { status: { not: null } }, { status: { equals: null } }] } })",
      "await db.task.findMany({ where: { OR: [{ id, status: 'a' }, { status: 'b' }] } })",
    ],
  },
  sequelize: {
    files: { "src/models.ts": SEQUELIZE },
    head: `import { Op } from "sequelize"; import { Task } from "./models";`,
    "null-comparison": ["await Task.findAll({ where: { status: { [Op.notIn]: ['a', null] } } })"],
    none: [
      "await Task.findAll({ where: { id: null, status: { [Op.ne]: null } } })",
      "await Task.findAll({ where: { [Op.or]: [{ id, status: 'a' }, { status: 'b' }] } })",
    ],
  },
  typeorm: {
    files: { "src/entities.ts": TYPEORM },
    head: `import { IsNull, Not } from "typeorm"; import { Task } from "./entities"; import { db } from "elsewhere";
      const tasks = db.getRepository(Task);`,
    "null-comparison": ["await tasks.findBy({ status: Not(null) })"],
    "mixed-and-or": [
      "await tasks.createQueryBuilder('t').where('t.id > :id', { id }).andWhere(\"t.status = 'a' OR t.status = 'b'\").getMany()",
    ],
    none: [
      "await tasks.findBy({ id: null, status: Not(IsNull()) })",
      "await tasks.findBy([{ id, status: 'a' }, { status: 'b' }])",
    ],
  },
  "@supabase/supabase-js": {
    schema: TASKS,
    head: "import { supabase } from './db';",
    "null-comparison": [
      "await supabase.from('tasks').select().neq('project_id', null)",
      "await supabase.from('tasks').select().eq('project_id', null)",
      "await supabase.from('tasks').select().or('project_id.eq.null,id.eq.1')",
    ],
    none: [
      "await supabase.from('tasks').select().neq('status', null).or('status.neq.null,id.eq.1')",
      "await supabase.from('tasks').select().is('status', null).not('project_id', 'is', null)",
      "await supabase.from('tasks').select().or('and(id.eq.1,status.eq.a),status.eq.b')",
    ],
  },
};

describe.each(Object.entries(LIBRARIES))("%s", (name, { files, head, schema, ...cases }) => {
  const all = { "package.json": { dependencies: { [name]: "*" } }, ...files };
  const { lint } = builderTests({ files: all, head, schema, sharding: undefined });
  test.each(Object.entries(cases).flatMap(([rule, codes]) => codes.map((code) => [rule, code])))(
    "%s: %s",
    async (rule, code) => {
      const { findings, summary } = await lint(code);
      expect(findings.map((finding) => finding.rule)).toEqual(rule === "none" ? [] : [rule]);
      expect(summary.analyzed).toBeGreaterThan(0);
    },
  );
});
