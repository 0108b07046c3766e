import { builderTests } from "../support/builders.js";
import { sqllint } from "../support/command.js";
import { expectMarks } from "../support/lint.js";
import { project, write } from "../support/project.js";

const SCHEMA = `
datasource db {
  provider = "postgresql"
}
model Org {
  id    Int    @id
  tasks Task[]
  @@map("orgs")
}
model Project {
  id       Int     @id
  orgId    Int     @map("org_id")
  slug     String
  tasks    Task[]
  @@unique([orgId, slug], name: "place")
  @@map("projects")
}
model Task {
  id        Int     @id
  orgId     Int     @map("org_id")
  org       Org     @relation(fields: [orgId], references: [id])
  projectId Int     @map("project_id")
  project   Project @relation(fields: [projectId], references: [id])
  status    String?
  @@map("tasks")
}`;
const files = { "package.json": { dependencies: { "@prisma/client": "7" } }, "prisma/schema.prisma": SCHEMA };
const { check, lint, sqlOf } = builderTests({ files, head: "import { prisma } from './db';" });

test.each([
  ["prisma.task.findUnique({ where: { id } })", "SELECT * FROM tasks WHERE tasks.id = ${id} LIMIT 1"],
  [
    "prisma.task.count({ where: { status: null, OR: [{ id: { in: [1, 2] } }, { NOT: { id: { gt: id } } }] } })",
    "SELECT count(*) FROM tasks WHERE (tasks.status IS NULL AND (tasks.id IN (1, 2) OR NOT (tasks.id > ${id})))",
  ],
  ["prisma.task.updateMany({ data: { status: 'a' } })", "UPDATE tasks SET status = 'a'"],
  [
    "prisma.project.deleteMany({ where: { tasks: { none: {} } } })",
    "DELETE FROM projects WHERE NOT EXISTS (SELECT 1 FROM tasks AS Task1 WHERE Task1.project_id = projects.id)",
  ],
])("%s", async (code, expected) => expect(await sqlOf(code)).toEqual([expected]));

test.each([
  "await «prisma.task».findMany({ where: { status: 'open' } })",
  "await prisma.task.findMany({ where: { orgId: org, OR: [{ id }, { status: 'a' }] }, include: { project: true } })",
  "await «prisma.task».findMany({ where: { OR: [{ orgId: org }, { id }] } })",
  "await «prisma.task».findMany({ where: { orgId: flag ? undefined : org } })",
  "await «prisma.task».findMany({ where: { ...(flag && { orgId: org }) } })",
  "const where = { id }; where.orgId = org; await prisma.task.findMany({ where })",
  "await prisma.task.findMany({ where: { ...more, id } }); await prisma.task.findMany(more)",
  "await prisma.task.findMany({ where: { org: { id: org } } })",
  "await prisma.task.findMany({ where: { orgId: org, project: { slug: 'a' } } })",
  "await prisma.project.findUnique({ where: { place: { orgId: org, slug: id } } })",
  "await prisma.project.findUnique({ where: { place: more } })",
  "await prisma.task.create({ data: { org: { connect: { id: org } }, projectId: id } })",
  "const rows = []; await prisma.task.createMany({ data: rows.map((id) => ({ id, orgId: org })) })",
  "await «prisma.task».createMany({ data: [{ projectId: id }] })",
  "await prisma.$transaction(async (tx) => «tx.task».delete({ where: { id } }))",
  "await prisma.$extends({ query: more }).task.findMany(); await «prisma.$extends({ result: more }).task».findMany()",
])("%s", check);

test("a client with middleware may add any condition", () =>
  expectMarks("const db = new PrismaClient(); db.$use(scope); export const all = () => db.task.findMany()", {
    filename: "a.ts",
    sharding: { keys: ["org_id"] },
    files,
  }));

test("a baseline holds a query's finding when the code around it moves", () => {
  const code = "export const all = () => prisma.task.findMany({ where: { status: 'a' } })";
  const cwd = project({ ...files, ".sqllintrc": { sharding: { keys: ["org_id"] } }, "a.ts": code });
  expect(sqllint(cwd).status).toBe(1);
  sqllint(cwd, ["--update-baseline"]);
  expect(
    sqllint(write(cwd, { "a.ts": `// Tasks.\n${code.replace("{ status: 'a' }", '{\n  status: "a",\n}')};` })).status,
  ).toBe(0);
  expect(sqllint(write(cwd, { "a.ts": code.replace("status", "projectId") })).status).toBe(1);
});

test("help uses the names of the code", async () => {
  const { findings } = await lint("await prisma.task.findMany()");
  expect(findings).toMatchObject([{ message: expect.stringContaining("by orgId"), help: "add tasks.orgId = …" }]);
});

test.each([
  ["what is no client", "more.project.delete(id); more.task.update({ data: 1 })", {}, 0],
  ["a model that the schema lacks", "await prisma.invoice.findMany()", {}, 1],
  ["builders that are turned off", "await prisma.task.findMany()", { embedded: { builders: false } }, 0],
  ["a project without Prisma", "await db.task.findMany()", { files: { ...files, "package.json": {} } }, 0],
])("%s gives no analysis", async (_, code, settings, statements) =>
  expect((await lint(code, settings)).summary).toMatchObject({ statements, analyzed: 0, errors: 0 }),
);

test("a comment above a query silences it", () =>
  check("\n// sqllint-disable-next-line\nawait Promise.all([\nprisma.task.findMany()])"));

test("a minified bundle is not read for builders", async () => {
  const code = `await prisma.task.findMany();${"more.x();".repeat(3000)}`;
  expect((await lint(code, { filename: "a.js" })).summary.statements).toBe(0);
});
