import { builderTests } from "../support/builders.js";

const ENTITIES = `
import { BaseEntity, Column, Entity, JoinColumn, JoinTable, ManyToMany, ManyToOne, OneToMany, PrimaryColumn, Repository } from "typeorm";
@Entity("orgs") export class Org { @PrimaryColumn() id: number; @Column() name: string }
@Entity("tags") export class Tag { @PrimaryColumn() id: number }
class Address { @Column() city: string }
@Entity("projects") export class Project extends BaseEntity {
  @PrimaryColumn() id: number;
  @Column({ name: "org_id" }) orgId: number;
  @Column(() => Address) site: Address;
  @OneToMany(() => Task, (task) => task.project) tasks: Task[];
}
@Entity("tasks") export class Task {
  @PrimaryColumn() id: number;
  @Column({ name: "org_id" }) orgId: number;
  @ManyToOne(() => Org) @JoinColumn({ name: "org_id" }) org: Org;
  @ManyToOne(() => Project, (project) => project.tasks) @JoinColumn({ name: "project_id" }) project: Project;
  @ManyToMany(() => Tag) @JoinTable({ name: "task_tags" }) tags: Tag[];
  @Column() status: string;
}
export class TaskRepository extends Repository<Task> { count(org) {} }
export class Planner { constructor(public taskRepo: Repository<Task>) {} }`;
const files = {
  "package.json": { dependencies: { typeorm: "0.3.28" } },
  "src/entities.ts": ENTITIES,
  "src/scope.ts": "export function scope(qb, org) { qb.andWhere(`${qb.alias}.orgId = :org`, { org }); }",
};
const head = `import { Brackets, In, IsNull, LessThan, Not, NotBrackets, Or, Raw, Repository } from "typeorm";
import { Org, Planner, Project, Task, TaskRepository } from "./entities";
import { scope } from "./scope";
import { db, unseen } from "elsewhere";
const tasks = db.getRepository(Task);`;
const { check, lint, sqlOf } = builderTests({ files, head });
test("in version 1 a find throws on undefined, and so drops no filter", async () => {
  const newer = { ...files, "package.json": { dependencies: { typeorm: "^1.1.0" } } };
  const { summary } = await lint("await tasks.findBy({ orgId: flag ? undefined : org })", { files: newer });
  expect(summary).toMatchObject({ analyzed: 1, errors: 0 });
});

const QB = "tasks.createQueryBuilder('t')";

test.each([
  ["tasks.findOneBy({ id })", "SELECT * FROM tasks WHERE tasks.id = ${id} LIMIT 1"],
  [
    "tasks.countBy([{ id: In([1, 2]), status: Not(IsNull()) }, { id: Or(LessThan(3), Not(id)) }])",
    "SELECT count(*) FROM tasks WHERE ((tasks.id IN (1, 2) AND NOT (tasks.status IS NULL)) OR (tasks.id < 3 OR tasks.id <> ${id}))",
  ],
  ["tasks.findBy({ id: Raw((c) => `${c} > :n`, { n: 2 }) })", "SELECT * FROM tasks WHERE tasks.id > 2"],
  ["Project.findBy({ site: { city: 'a' } })", "SELECT * FROM projects WHERE projects.siteCity = 'a'"],
  [
    "tasks.findBy({ project: { orgId: 1 } })",
    "SELECT tasks.* FROM tasks LEFT JOIN projects AS tasks_project ON tasks_project.id = tasks.project_id WHERE tasks_project.org_id = 1",
  ],
  ["db.manager.delete(Task, [1, 2])", "DELETE FROM tasks WHERE tasks.id IN (1, 2)"],
  ["tasks.update(id, { status: 'a' })", "UPDATE tasks SET status = 'a' WHERE tasks.id = ${id}"],
  ["tasks.increment({ status: 'a' }, 'id', 1)", "UPDATE tasks SET id = id + 1 WHERE tasks.status = 'a'"],
  ["tasks.insert([{ org: { id: 1 }, status: 'a' }])", "INSERT INTO tasks (org_id, status) VALUES (1, 'a')"],
  [
    `${QB}.select(['t.id']).where('t.project.id = :id', { id }).orWhere(new NotBrackets((b) => b.where({ id: 1 }))).getMany()`,
    "SELECT t.id FROM tasks AS t WHERE t.project_id = ${id} OR NOT (t.id = 1)",
  ],
  [
    `${QB}.innerJoin('t.tags', 'g').where('g.id IN (:...ids)', { ids: [1, 2] }).getCount()`,
    "SELECT count(DISTINCT t.id) FROM tasks AS t INNER JOIN task_tags AS t_g ON t_g.tasksId = t.id INNER JOIN tags AS g ON g.id = t_g.tagsId WHERE g.id IN (1, 2)",
  ],
  [
    `${QB}.where((q) => 't.project IN ' + q.subQuery().select('p.id').from(Project, 'p').where('p.orgId = t.orgId').getQuery()).getMany()`,
    "SELECT t.* FROM tasks AS t WHERE t.project_id IN (SELECT p.id FROM projects AS p WHERE p.org_id = t.org_id)",
  ],
  [
    "db.createQueryBuilder().select('s.n').from((q) => q.select('count(*)', 'n').from(Org, 'o'), 's').getRawOne()",
    "SELECT s.n FROM (SELECT count(*) AS n FROM orgs AS o) AS s",
  ],
  [
    "db.createQueryBuilder().update(Task).set({ status: () => 'upper(status)' }).where('orgId = 1').execute()",
    "UPDATE tasks SET status = upper(status) WHERE tasks.org_id = 1",
  ],
  [
    "db.createQueryBuilder().insert().into(Task).values({ orgId: 1 }).orIgnore().execute()",
    "INSERT INTO tasks (org_id) VALUES (1)",
  ],
  [
    `const q = await ${QB}; q.innerJoin(\`\${q.alias}.project\`, 'p'); await q.getOne()`,
    "SELECT t.* FROM tasks AS t INNER JOIN projects AS p ON p.id = t.project_id",
  ],
  [
    `const q = ${QB}; await q.where('EXISTS ' + q.subQuery().from(Org, 'o').where(\`o.id = \${q.alias}.orgId\`).getQuery()).getOne()`,
    "SELECT t.* FROM tasks AS t WHERE EXISTS (SELECT * FROM orgs AS o WHERE o.id = t.org_id)",
  ],
  [
    "db.manager.createQueryBuilder().update(Task).set({ status: 'a' }).where({ id: 1 }).execute()",
    "UPDATE tasks SET status = 'a' WHERE tasks.id = 1",
  ],
  [
    `${QB}.whereExists(db.createQueryBuilder(Org, 'o').select('1').where('o.id = t.orgId')).getMany()`,
    "SELECT t.* FROM tasks AS t WHERE EXISTS (SELECT 1 FROM orgs AS o WHERE o.id = t.org_id)",
  ],
  [
    `const s = db.createQueryBuilder(Org, 'o').select('o.id', 'id'); await ${QB}.leftJoin('(' + s.getQuery() + ')', 's', 's.id = t.orgId').getMany()`,
    "SELECT t.* FROM tasks AS t LEFT JOIN (SELECT o.id AS id FROM orgs AS o) AS s ON s.id = t.org_id",
  ],
  [`${QB}.delete().where('orgId = :o', { o: 1 }).execute()`, "DELETE FROM tasks WHERE tasks.org_id = 1"],
  ["tasks.upsert({ id: 1, orgId: 2 }, ['id'])", "INSERT INTO tasks (id, org_id) VALUES (1, 2)"],
])("%s", async (code, expected) => expect(await sqlOf(code)).toEqual([expected]));

test.each([
  "await «tasks».find({ where: [{ orgId: org }, { status: 'a' }] })",
  "await «tasks».findBy({ orgId: Not(org) })",
  "await «tasks».findBy({ orgId: flag ? undefined : org })",
  "await tasks.delete({ orgId: flag ? undefined : org })",
  "await tasks.find({ where: { org: { id: org }, project: { site: { city: 'a' } } }, relations: { tags: true } })",
  "await tasks.findBy({ org })",
  "await tasks.findBy({ ...more, id }); await tasks.find(more); await tasks.delete(more)",
  "await db.transaction((tx) => tx.delete(«Task», id))",
  "await «Project».findOneBy({ id })",
  "class A { constructor(private r: Repository<Task>) {} m() { return «this.r».find(); } }",
  "class A { constructor(@InjectRepository(Task) private r) {} m() { return «this.r».find(); } }",
  "class A { constructor(private r: TaskRepository) {} m() { return «this.r».find(); } }",
  "class A extends Repository<Task> { m() { return «this».find(); } }",
  "tasks.extend({ m() { return «this».find(); } })",
  "await tasks.save(more); await tasks.remove(more); await tasks.save(tasks.create({ orgId: org }))",
  "await «tasks».save(tasks.create({ status: 'a' }))",
  "await «tasks».createQueryBuilder('t').where({ orgId: org }).where('t.id = 1').getMany()",
  "await «tasks».createQueryBuilder('t').where({ orgId: org }).whereInIds(more).getMany()",
  "await «tasks».createQueryBuilder('t').where({ orgId: org }).andWhere('t.id = 1 OR t.id = 2').getMany()",
  `await ${QB}.where({ orgId: org }).andWhere(new Brackets((b) => { b.where('t.id = 1'); b.orWhere('t.id = 2'); })).getMany()`,
  `const q = ${QB}; q.where('t.orgId = :org', { org }); if (flag) q.andWhere('t.id = 1'); await q.getMany()`,
  "const q = «tasks».createQueryBuilder('t'); if (flag) q.where('t.orgId = :org', { org }); await q.getMany()",
  `const q = ${QB}.where({ orgId: org }); const c = q.clone(); c.where('t.id = 1 AND t.orgId = 2'); await q.getMany()`,
  "const q = «tasks».createQueryBuilder('t'); q.clone().where({ orgId: org }); await q.getMany()",
  `const q = ${QB}; scope(q, org); await q.getMany()`,
  `const q = ${QB}; unseen(q); await q.getMany()`,
  `return ${QB}.where('t.id = 1')`,
  `await ${QB}.where(more).getMany()`,
  `await ${QB}.where(new Brackets((b) => unseen(b))).getMany()`,
  `await ${QB}.innerJoin('t.project', 'p', 'p.orgId = :a', { a: org }).where({ orgId: org }).getMany()`,
  `const q = ${QB}; for (const each of more) q.andWhere(each); await q.getMany()`,
  `await ${QB}.innerJoin(more, 'x').where({ orgId: org }).getMany()`,
  `const q = ${QB}.where({ orgId: org }); q.andWhere(new Brackets((b) => { for (const s of more) b.orWhere('t.status = :s', { s }); })); await q.getMany()`,
  "class A { constructor(db) { this.r = db.getRepository(Task); } m() { return «this.r».find(); } }",
  "class A { constructor(private s: Planner) {} m() { return «this.s.taskRepo».find(); } }",
  "async function g(r: Repository<Task>) { await «r».softDelete({ id }); await r.sum('id', { orgId: org }); }",
  "await db.createQueryBuilder().insert().into(«Task»).values([{ status: 'a' }]).execute()",
  "await «db.manager».save(db.manager.create(Task, { status: 'a' })); await db.manager.save(new Task())",
  "const [text, values] = «tasks».createQueryBuilder('t').getQueryAndParameters()",
])("%s", (code) => check(code));

test.each([
  ["await db.getRepository(more).find()", "its entity is not known"],
  ["await more.queryRunner.manager.save(id)", "its entity is not known"],
  ["await more.where('a = 1').getRawMany()", "its builder is made elsewhere"],
])("says why it skips %s", async (code, reason) => {
  expect(JSON.stringify(await lint(code, { rules: { "skipped-sql": "warn" } }))).toContain(reason);
});

test("takes no other object's methods for queries", async () => {
  expect(await sqlOf("new Map().delete(Task); more.find((each) => each); more.update({ id })")).toEqual([]);
});

test("leaves a method that the project overrides", async () => {
  expect(await sqlOf("async function g(r: TaskRepository) { await r.count(org); }")).toEqual([]);
});

test("places each query of one repository at its own call", async () => {
  const { findings } = await lint(`const r = db.getRepository(Task);
    // sqllint-disable-next-line missing-shard-key
    await r.find();
    // sqllint-disable-next-line missing-shard-key
    await r.createQueryBuilder()
      .delete().from(Task).execute();
    await r.count();`);
  expect(findings.map(({ rule, line }) => [rule, line])).toEqual([["missing-shard-key", 12]]);
});

test.each([
  ["getMany", 0],
  ["getRawMany", 1],
])("a filtering join repeats raw rows, and not entities: %s", async (end, count) => {
  const code = `await Project.createQueryBuilder('p').innerJoin('p.tasks', 't').where("t.status = 'a'").${end}()`;
  const { findings } = await lint(code, { extends: "strict" });
  expect(findings.filter(({ rule }) => rule === "repeated-rows")).toHaveLength(count);
});
