import { builderTests, TASKS } from "../support/builders.js";

const MODELS = `import { Model } from "objection";
import softDelete from "elsewhere";
class Base extends Model {}
export class Task extends Base { static tableName = "tasks"; static open() { return this.query().where("org_id", 1); } }
export class User extends Base { static get tableName() { return "users"; } $beforeInsert() { this.org_id = 1; } }
export class Project extends softDelete(Model) { static tableName = "projects"; }
export class Org extends Base { static tableName = "orgs"; static idColumn = "name"; }
export class Report { static tableName = "tasks"; }`;
const files = { "package.json": { dependencies: { objection: "3" } }, "src/models.ts": MODELS };
const head = "import { fn, raw, ref } from 'objection'; import { Org, Project, Report, Task, User } from './models';";
const { check, lint, sqlOf } = builderTests({ files, head, schema: TASKS });

test.each([
  ["Task.query()", "SELECT * FROM tasks"],
  [
    "Task.query(more).findById(id).withGraphFetched('a').throwIfNotFound()",
    "SELECT * FROM tasks WHERE tasks.id = ${id}",
  ],
  ["Org.query().alias('o').findByIds(['a', 'b'])", "SELECT * FROM orgs AS o WHERE o.name IN ('a', 'b')"],
  ["User.query().findOne({ name: 'a' })", "SELECT * FROM users WHERE name = 'a'"],
  ["Task.query().patchAndFetchById(id, { status: 'a' })", "UPDATE tasks SET status = 'a' WHERE tasks.id = ${id}"],
  ["Task.query().deleteById(id)", "DELETE FROM tasks WHERE tasks.id = ${id}"],
  ["Task.query().insertAndFetch({ status: 'a' })", "INSERT INTO tasks (status) VALUES ('a')"],
  [
    "Task.open().select('id').orderBy('id').page(id, 5)",
    "SELECT id FROM tasks WHERE org_id = 1 ORDER BY id LIMIT 5 OFFSET ${id}",
  ],
  ["Task.query().where(raw('? = ?', ref('id'), 2))", "SELECT * FROM tasks WHERE id = 2"],
  [
    "User.query().whereExists(Task.query().where('tasks.id', ref('users.id')))",
    "SELECT * FROM users WHERE EXISTS (SELECT * FROM tasks WHERE tasks.id = users.id)",
  ],
])("%s", async (code, expected) => expect(await sqlOf(`await ${code}`)).toEqual([expected]));

const IN_ORG = "Org.query().where('org_id', org)";

test.each([
  "await «Task».query().findById(id)",
  "class A { constructor(private tasks: typeof Task) {} m() { return «this.tasks».query().findById(id) } }",
  "async function g(tasks: Proxy<typeof Task>) { await «tasks()».query().findById(id) }",
  "const query = Task.query(); query.where('org_id', org); await query.resultSize()",
  "await Project.query().findById(id); await User.query().insert({ name: 'a' })",
  "await Task.query().joinRelated('project.owner').where('project:owner.id', id).where('project.name', 'a')",
  "await Task.query().modify('mine'); await Task.query().insertGraph({ status: 'a' })",
  "await Task.query().where('org_id', org).where(ref('status:a.b'), 1)",
  `await ${IN_ORG}.whereExists(Org.relatedQuery('tasks'))`,
  ...["Org.ref('id')", "ref('orgs.id').castInt()", "fn.abs(ref('orgs.id'))"].map(
    (term) => `await ${IN_ORG}.whereExists(Task.query().where('tasks.org_id', org).where('id', ${term}))`,
  ),
])("%s", (code) => check(code));

test.each(["postgresql", "mysql", "sqlite"])("a write may name the relations that it joins, in %s", async (dialect) => {
  const joined = "await Task.query().joinRelated('project').where('project.id', id)";
  const { findings, summary } = await lint(`${joined}.delete(); ${joined}.patch({ status: 'a' })`, { dialect });
  expect([findings, summary.analyzed]).toEqual([[], 2]);
});

test("counts what starts from a row, or from a model that is not seen, as not analysed", async () => {
  const { summary } = await lint(
    "await more.$query().patch({ a: 1 }); await more.$relatedQuery('tasks'); await more.users.query().findById(id)",
  );
  expect(summary).toMatchObject({ statements: 3, analyzed: 0 });
});

test("takes no other query method for a model's", async () =>
  expect(await sqlOf("await Report.query(); await more.query(id).then(flag); await more.$query()")).toEqual([]));
