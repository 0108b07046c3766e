import { TASKS } from "../support/builders.js";
import { expectMarks, ruleTests } from "../support/lint.js";

const RULE = "unstable-paging";
const schema = `${TASKS}; CREATE VIEW newest AS SELECT id FROM tasks ORDER BY id DESC`;

ruleTests(RULE, "no order", {
  schema,
  valid: [
    "SELECT id FROM tasks ORDER BY status LIMIT 5 OFFSET 5",
    "SELECT id FROM tasks LIMIT 5 OFFSET 0",
    "SELECT id FROM tasks LIMIT 5",
    "SELECT id FROM tasks LIMIT 1 OFFSET 1",
    "SELECT count(*) FROM tasks LIMIT 5 OFFSET 5",
    "SELECT status FROM tasks WHERE id = 1 LIMIT 5 OFFSET 5",
    "SELECT 1 FROM tasks LIMIT 1 OFFSET 100",
    "SELECT EXISTS (SELECT id FROM tasks LIMIT 1 OFFSET 100)",
    "SELECT id FROM newest LIMIT 5 OFFSET 5",
    "WITH s AS (SELECT id FROM tasks ORDER BY id) SELECT id FROM s LIMIT 5 OFFSET 5",
    "SELECT id FROM tasks UNION SELECT id FROM users ORDER BY 1 LIMIT 5 OFFSET 5",
  ],
  invalid: [
    ["SELECT id FROM tasks WHERE org_id = 1 LIMIT 5 OFFSET «5»", /no ORDER BY.*order by tasks.id/],
    ["SELECT id FROM elsewhere LIMIT 1 OFFSET «?»", /order by a unique key/],
    "SELECT * FROM (SELECT id FROM tasks LIMIT 5 OFFSET «5») p ORDER BY id",
    "SELECT id FROM tasks UNION SELECT id FROM users LIMIT 5 OFFSET «5»",
    "SELECT row_number() OVER (ORDER BY id), status FROM tasks LIMIT 5 OFFSET «5»",
  ],
});

ruleTests(RULE, "MySQL", {
  dialects: ["mysql"],
  valid: ["SELECT a FROM t LIMIT 0, 5", "SELECT a FROM t GROUP BY a LIMIT 5, 5"],
  invalid: ["SELECT a FROM t LIMIT «10», 5"],
});

ruleTests(RULE, "PostgreSQL", {
  dialects: ["postgresql"],
  valid: [
    "(SELECT a FROM t ORDER BY a) UNION ALL (SELECT a FROM u ORDER BY a) OFFSET $1",
    "SELECT a FROM t OFFSET floor(random() * 9) LIMIT 1",
    "SELECT n FROM generate_series(1, 9) n OFFSET 2",
  ],
  invalid: ["SELECT a FROM t GROUP BY a OFFSET «$1» ROWS FETCH NEXT 5 ROWS ONLY"],
});

ruleTests(RULE, "ties", {
  schema,
  pedantic: true,
  valid: [
    "SELECT id FROM tasks ORDER BY status, id DESC LIMIT 5 OFFSET 5",
    "SELECT id AS n, status FROM tasks ORDER BY n LIMIT 5 OFFSET 5",
    "SELECT id, status FROM tasks ORDER BY 2, 1 LIMIT 5 OFFSET 5",
    "SELECT t.id FROM tasks t JOIN projects p ON p.id = t.project_id ORDER BY p.name, t.id LIMIT 5 OFFSET 5",
    "SELECT status FROM tasks GROUP BY status ORDER BY count(*), status LIMIT 5 OFFSET 5",
    "SELECT DISTINCT status FROM tasks ORDER BY status LIMIT 5 OFFSET 5",
    "SELECT a FROM elsewhere ORDER BY a LIMIT 5 OFFSET 5",
  ],
  invalid: [
    ["SELECT id FROM tasks ORDER BY status LIMIT 5 OFFSET «5»", /can tie.*end the order with tasks.id/],
    "SELECT t.id FROM tasks t JOIN projects p ON p.id = t.project_id ORDER BY p.id LIMIT 5 OFFSET «5»",
    "SELECT status FROM tasks GROUP BY status ORDER BY count(*) LIMIT 5 OFFSET «5»",
  ],
});

const PRISMA = {
  "prisma/schema.prisma": "model Task {\n id Int @id\n}",
  "package.json": { dependencies: { "@prisma/client": "7" } },
};
const SEQUELIZE = [
  'import { Task } from "./models/task";',
  {
    "package.json": { dependencies: { sequelize: "6" } },
    "models/task.ts": `import { Sequelize, DataTypes } from "sequelize";
      export const Task = new Sequelize().define("task", { title: DataTypes.TEXT });`,
  },
];

const TYPEORM = [
  'import { db } from "elsewhere"; import { Note, Task } from "./entities";',
  {
    "package.json": { dependencies: { typeorm: "0.3.28" } },
    "entities.ts": `import { Entity, ManyToOne, PrimaryColumn } from "typeorm";
      @Entity() export class Org { @PrimaryColumn() id: number }
      @Entity() export class Task { @PrimaryColumn() id: number; @ManyToOne(() => Org) org: Org }
      @Entity() export class Note { @PrimaryColumn() id: number; @ManyToOne(() => Org, { eager: true }) org: Org }`,
  },
];

test.each([
  ["sql`SELECT id FROM tasks WHERE org_id = 1 ${more} LIMIT 5 OFFSET ${n}`"],
  ["sql`SELECT id FROM tasks ${more ? sql`ORDER BY id` : sql``} LIMIT 5 OFFSET ${n}`"],
  ["sql`SELECT id FROM tasks ${more} LIMIT 5 OFFSET ${n}`"],
  ["sql`SELECT id FROM tasks WHERE ${more} LIMIT 5 OFFSET «${n}»`"],
  ["knex('tasks').limit(5).offset(«n»)", 'import Knex from "knex"; const knex = Knex({});'],
  ["prisma.task.findMany({ skip: n, take: 5 })", 'import { prisma } from "./db";', PRISMA],
  ["db.manager.find(Task, { «skip: n», take: 5 })", ...TYPEORM],
  ["db.manager.find(Task, { where: { org: { id: 1 } }, skip: n, take: 5 })", ...TYPEORM],
  ["db.manager.find(Note, { skip: n, take: 5 })", ...TYPEORM],
  ["Task.findAll({ «offset: n», limit: 5 })", ...SEQUELIZE],
  ["Task.findAll({ ...more, where: {}, offset: n })", ...SEQUELIZE],
])("in code: %s", (code, head = "", files = { "schema.sql": schema }) =>
  expectMarks(`${head} export async function f(n, more) { await ${code}; }`, { filename: "a.ts", files }, RULE),
);
