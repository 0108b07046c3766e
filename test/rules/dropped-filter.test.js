import { lintFile } from "../../src/linter/lint-file.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { LIBRARIES, libraryTests, settingsOf } from "../support/libraries.js";
import { lint } from "../support/lint.js";
import { project } from "../support/project.js";

const ID = "dropped-filter";

const kysely = (code) => `let q = db.selectFrom('tasks').selectAll(); ${code}; return q.execute()`;
libraryTests(ID, "Kysely", [
  [kysely("if (flag) q.«where('id', '=', id)»"), /thrown away/],
  kysely("flag && q.«where('id', '=', id)».limit(1)"),
  kysely("more.forEach((each) => q.«where('id', '=', each)»)"),
  kysely("q.«$if(flag, (qb) => qb.where('id', '=', id))»"),
  kysely("q = q.$if(flag, (qb) => { qb.«where('id', '=', id)»; return qb })"),
  kysely("const g = (qb: SelectQueryBuilder<DB, 'tasks', {}>) => { qb.«where('id', '=', id)» }"),
  kysely("«narrow(q)» } function narrow(qb) { return qb.where('id', '=', 1) } function g() {"),
  kysely("q = q.where((eb) => «eb('id', '=', id)» && eb('status', '=', 'a'))"),
  kysely("q = q.where((eb) => eb('id', '=', id) || «eb('status', '=', 'a')»)"),
  kysely("for (const each of more) q.«where('id', '=', each)»"),
  kysely("if (maybe) q = q.limit(1); if (flag) { q.«whereRef('id', '=', 'org_id')» }"),
  kysely("q = q.innerJoin('orgs', (join) => { join.«on('orgs.id', '=', id)»; return join.onTrue() })"),
  kysely("q = q.where(({ eb, or }) => or([«eb('id', '=', id)» && eb('status', '=', 'a')]))"),
  kysely("q = q.where(({ eb, and }) => and([flag && eb('status', '=', 'a')]))"),
  kysely("if (flag) q = q.where('id', '=', id)"),
  kysely("q = q.where('id', '=', id).clearWhere().where('status', '=', 'a')"),
  kysely("q = q.where('id', '=', id); q.limit(1); console.log(q)"),
  kysely("await q.where('id', '=', id).execute()"),
  kysely("q.where('id', '=', id).execute().then(more)"),
  kysely("await q.where('id', '=', id).$call(more)"),
  kysely("more.where('id', '=', id)"),
]);

const [A, B] = ["eq(tasks.id, id)", "eq(tasks.status, 'a')"];
const drizzle = (code) => `let q = db.select().from(tasks).$dynamic(); ${code}; await q`;
libraryTests(ID, "Drizzle", [
  [drizzle(`q.where(«${A}»).where(${B})`), /replaces this condition/],
  drizzle(`q = q.where(«${A}»); if (flag) q = q.where(${B})`),
  drizzle(`if (maybe) q.where(«${A}»); if (flag) q.where(${B})`),
  [drizzle("for (const each of more) q = q.where(«eq(tasks.id, each)»)"), /each round/],
  [drizzle(`q.where(«${A}» && ${B})`), /&&/],
  drizzle(`q.where(«${A}» && «${B}» && isNull(tasks.orgId))`),
  drizzle(`q.where(and(flag && «${A}» && ${B}))`),
  drizzle(`const a = ${A}; q.where(«a» && ${B})`),
  drizzle(`q.where(${A} || «${B}»)`),
  `await db.query.tasks.findMany({ where: (t, { eq }) => «eq(t.id, id)» && eq(t.status, 'a') })`,
  [
    `await base().where(«${B}») } function base() { return db.select().from(tasks).where(eq(tasks.orgId, 1)).$dynamic()`,
    /already has/,
  ],
  drizzle(`q.where(${A}); if (flag) q.where(and(${A}, ${B}))`),
  drizzle(
    `switch (more) { case 1: q.where(${A}); break; case 2: q.where(${B}); break; default: q.where(isNull(tasks.id)) }`,
  ),
  drizzle(`if (flag) return q.where(${A}); q.where(${B})`),
  drizzle(`if (id > 5) q.where(${A}); if (id < 2) q.where(${B})`),
  drizzle(`const all = [${A}]; q.where(all[0]); if (flag) { all.push(${B}); q.where(and(...all)) }`),
  drizzle(`await (flag ? q.where(${A}) : q.where(${B}))`),
  drizzle(`for (const each of more) { q.where(eq(tasks.id, each)); await q }`),
  `const q = db.select().from(tasks); const a = await q.where(${A}); const b = await q.where(${B})`,
  `await db.select().from(tasks).where(${A}).union(db.select().from(tasks).where(${B}))`,
  drizzle(`if (flag) q.where(${A}); else q.where(${B})`),
  drizzle(`if (more === 'a') q.where(${A}); if (more === 'b') q.where(${B})`),
  drizzle(`if (flag) q.where(${A}); if (!flag) q.where(${B})`),
  drizzle(`q.where(${B}); if (other) q.where(eq(tasks.status, other))`),
  drizzle(`q.where(${A}); await q; q.where(${B})`),
  drizzle(`q.where(${A}).where(undefined)`),
  drizzle(`q.where(and(flag && ${A}, ${B}))`),
  drizzle(`q.where((flag && ${A}) || ${B})`),
  drizzle(`q.where(and(...more) || ${B})`),
  drizzle(`const a = flag ? ${A} : undefined; q.where(a && and(a, ${B}))`),
  `for (const each of more) await db.select().from(tasks).where(eq(tasks.id, each))`,
]);

const typeorm = (code) => `const q = tasks.createQueryBuilder('t'); ${code}; return q.getMany()`;
libraryTests(ID, "TypeORM", [
  typeorm("q.where(«'t.orgId = 1'»).andWhere(«'t.id > 1'»); if (flag) q.where('t.status = :other', { other })"),
  typeorm("q.where(«{ orgId: id }»).whereInIds(more)"),
  typeorm("q.andWhere(«'t.orgId = 1'»).whereExists(tasks.createQueryBuilder('u').where('u.id = t.id'))"),
  typeorm("q.where(new Brackets((b) => b.where(«'t.id = 1'»).where('t.id = 2')))"),
  typeorm("q.where(«'t.id = 1'» && 't.orgId = 2')"),
  "await tasks.find({ where: { id } || «{ orgId: id }» })",
  typeorm("q.where('t.orgId = 1').andWhere(new Brackets((b) => b.where('t.id = 1').orWhere('t.id = 2')))"),
  typeorm("q.where('t.id = 1'); await q.clone().andWhere('t.orgId = 2').getCount()"),
  typeorm(
    "q.where(new Brackets((b) => more.forEach((each, at) => at === 0 ? b.where('t.id = 1') : b.orWhere('t.id = 2'))))",
  ),
  typeorm("if (maybe) q.where('t.id = 1'); if (flag) q[maybe ? 'andWhere' : 'where']('t.orgId = 2')"),
  typeorm(
    "let has = false; if (maybe) { q.where('t.id = 1'); has = true } if (flag) has ? q.andWhere('t.orgId = 2') : q.where('t.orgId = 2')",
  ),
  typeorm("q.where('t.id = 1').leftJoin((s) => s.from(Task, 'u').where('u.id = 2'), 's', 's.id = t.id')"),
  typeorm("if (flag) q.where('t.id = 1'); q.where('t.orgId = 2'); if (flag) q.andWhere('t.id = 1')"),
  typeorm("q.where('1 = 1'); if (flag) q.where('t.id = 1')"),
  typeorm("q.where('t.id = 1'); await q.getCount(); q.where('t.orgId = 2')"),
  typeorm("q.where('t.id = 1').where('t.id = 1 AND t.orgId = 2')"),
  typeorm(
    "q.where('t.id = 1').andWhere((qb) => 't.id IN ' + qb.subQuery().from(Task, 'u').where('u.id = 2').getQuery())",
  ),
]);

libraryTests(ID, "Sequelize", [
  ["await Task.findByPk(id, { «where: { orgId: id }» })", /ignores/],
  ["await Task.findAll({ where: { «[Op.or]: [{ id }]», [Op.or]: [{ status: 'a' }] } })", /same key/],
  "await Task.findByPk(id, { where: { id } })",
  "await Task.findByPk(id, more)",
  "await Task.findAll({ where: { [Op.or]: [{ id }], [Op.and]: [{ status: 'a' }] } })",
]);

libraryTests(ID, "Prisma", [
  "await prisma.task.findMany({ where: «{ id }» && { status: 'a' } })",
  "await prisma.task.findMany({ where: { «id: { gt: 1 }», id: { lt: 9 } } })",
  "const base = { id: 1 }; await prisma.task.findMany({ where: { ...base, id } })",
  "await prisma.task.findMany({ where: more || {} })",
]);

libraryTests(ID, "Knex", ["const q = db('tasks').where({ id }); q.where({ status: 'a' }); await q"]);

test("a comment silences it", async () => {
  const code = kysely("\n// sqllint-disable-next-line dropped-filter\nq.where('id', '=', 1)");
  const { findings } = await lint(`${LIBRARIES.Kysely.head} function f() { ${code} }`, settingsOf("Kysely"));
  expect(findings).toEqual([]);
});

test.each([
  ["let", [{ start: { line: 2, column: 1 }, end: { line: 2, column: 1 }, text: "q = " }]],
  ["const", undefined],
])("the quick fix for a builder that is declared with %s", async (keyword, edits) => {
  const code = `function f() { ${keyword} q = db.selectFrom('tasks');\nq.where('id', '=', 1); return q.execute() }`;
  const cwd = project(settingsOf("Kysely").files);
  const { result } = await lintFile(`${cwd}/a.ts`, new Workspace({ cwd }), () => `${LIBRARIES.Kysely.head} ${code}`);
  expect(result.findings.map(({ fix }) => fix?.edits)).toEqual([edits]);
});
