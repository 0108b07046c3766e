import { builderTests } from "../support/builders.js";

const MODELS = `import { DataTypes, Model, Sequelize } from "sequelize";
const sequelize = new Sequelize();
const orgId = DataTypes.INTEGER;
export const User = sequelize.define("user", { orgId }, { underscored: true });
export const Note = sequelize.define("note", { orgId }, { underscored: true, defaultScope: { where: { orgId: 1 } } });
export class Task extends Model { static findByPk(id) { return cache.get(id) } }
Task.init({ orgId, status: DataTypes.TEXT }, { sequelize, tableName: "tasks", underscored: true });
Task.belongsTo(User, { as: "owner", foreignKey: "ownerId" });`;
const files = { "package.json": { dependencies: { sequelize: "6" } }, "src/models.ts": MODELS };
const head = "import { Op, literal } from 'sequelize'; import { Note, Task, User } from './models';";
const { check, lint, sqlOf } = builderTests({ files, head });

test.each([
  [
    "Task.findAll({ where: { orgId: [1, 2], status: { [Op.or]: [null, { [Op.ne]: 'a' }] } }, limit: 5 })",
    "SELECT * FROM tasks WHERE (tasks.org_id IN (1, 2) AND (tasks.status IS NULL OR tasks.status <> 'a')) LIMIT 5",
  ],
  [
    "Task.destroy({ where: { id, [Op.and]: literal('a OR b') } })",
    "DELETE FROM tasks WHERE (tasks.id = ${id} AND (a OR b))",
  ],
  [
    "Task.findAll({ include: [{ model: User, as: 'owner', where: { id } }] })",
    "SELECT * FROM tasks JOIN users AS owner ON (owner.id = tasks.owner_id AND owner.id = ${id})",
  ],
])("%s", async (code, expected) => expect(await sqlOf(code)).toEqual([expected]));

test.each([
  "await «User».findByPk(id, { where: { orgId: org } })",
  "await «Task».findOne({ where: { [Op.or]: { orgId: org, id } } })",
  "await Task.count({ where: { orgId: org, [Op.or]: [{ id }, { status: 'a' }] } })",
  "await «Task».update({ status: 'a' }, { where: { id } })",
  "await «Task».create({ status: 'a' }); await Task.bulkCreate([{ orgId: org }])",
  "await Task.findAll(more); await Task.findAll({ where: { ...more } }); await Task.scope('mine').findAll()",
  "await Note.findAll(); await «Note.unscoped()».findAll()",
  "await Task.findAll({ where: { orgId: org }, include: { model: User, as: 'owner', where: { id } } })",
  "await Task.findAll({ where: { orgId: org }, include: { model: User, as: 'owner', «on: { orgId: org }» } })",
])("%s", check);

test.each(["await Task.findByPk(id)", "more.update({ status: 'a' }); Object.create(null)"])(
  "%s is no query",
  async (code) => expect((await lint(code)).summary.statements).toBe(0),
);

test.each([
  ["import * as Users from './user';", "Users.default"],
  ["import db from 'elsewhere';", "db.user"],
])("sees a file whose only model is reached by a name in lower case: %s", async (head, model) => {
  const reached = builderTests({
    files: { ...files, "src/user.ts": "export { User as default } from './models'" },
    head,
  });
  await reached.check(`await «${model}».findAll()`);
});
