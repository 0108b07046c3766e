import { sqllintJson } from "../support/command.js";
import { project, write } from "../support/project.js";
import { contextIn, tables } from "../support/schema.js";

const drizzle = (name) =>
  `import { integer, pgTable } from "drizzle-orm/pg-core";\nexport const ${name} = pgTable("${name}", { id: integer() });`;
const knex = (name) =>
  `exports.up = (knex) => knex.schema.createTable("${name}", (t) => { t.increments("id"); });\nexports.down = (knex) => knex.schema.dropTable("${name}");`;

test.each([
  [
    "what drizzle.config.ts names, and not its twin for tests",
    {
      "drizzle.config.ts": 'export default { schema: "./.x/*.ts", out: ".y", dialect: "postgresql" };',
      "drizzle.config.test.ts": 'export default { schema: "./test/x.ts" };',
      ".x/a.ts": drizzle("a"),
      ".y/0000_b.sql": tables("b"),
      "test/x.ts": drizzle("x"),
    },
  ],
  [
    "what prisma.config.ts names",
    {
      "prisma.config.ts":
        'import { defineConfig } from "prisma/config";\nexport default defineConfig({ schema: ".x" });',
      ".x/s.prisma": "model a {\n id Int @id\n}\nmodel b {\n id Int @id\n}",
    },
  ],
  ["models in files with a telling name", { "src/a/a.table.ts": drizzle("a"), "src/b/b.table.ts": drizzle("b") }],
  [
    "models in any file of a package that uses an ORM",
    {
      "package.json": { dependencies: { "drizzle-orm": "1" } },
      "src/a.ts": drizzle("a"),
      "src/b.ts": drizzle("b"),
      "src/x.test.ts": drizzle("x"),
    },
  ],
  [
    "migrations in code, and not the script beside them",
    { "migrations/1.js": knex("a"), "migrations/2.js": knex("b"), "migrations/cleanup.sql": "DROP TABLE a;" },
  ],
  ["migrations under any name", { "steps/1_a.cjs": knex("a"), "steps/2_b.cjs": knex("b") }],
  [
    "migrations in two languages, in one order",
    {
      "migrations/1.js": knex("x"),
      "migrations/2.sql": `ALTER TABLE x RENAME TO a; ${tables("y")}`,
      "migrations/3.js": 'exports.up = (knex) => knex.schema.renameTable("y", "b");',
    },
  ],
  [
    "what the rc names",
    { ".sqllintrc": { schema: ["x", "y/b.ts"] }, "x/1.js": knex("a"), "x/other.js": "run();", "y/b.ts": drizzle("b") },
  ],
])("finds %s", async (_, files) => {
  const { names, remarks } = await contextIn(files);
  expect(names).toBe("a b");
  expect([...remarks.notices, ...(remarks.failures ?? [])]).toEqual([]);
});

test("a cached schema follows the files that it imports", () => {
  const cwd = project({
    ".sqllintrc": { sharding: { keys: "id" } },
    "names.ts": 'export const NAME = "a";',
    "schema.ts": `import { NAME } from "./names";\n${drizzle("a").replace('"a"', "NAME")}`,
    "q.sql": "SELECT 1 FROM a;\nSELECT 1 FROM b;",
  });
  expect(sqllintJson(cwd, ["--cache"]).places).toEqual(["q.sql:1:15"]);
  write(cwd, { "names.ts": 'export const NAME = "b";' });
  expect(sqllintJson(cwd, ["--cache"]).places).toEqual(["q.sql:2:15"]);
});

test.each([{}, { schema: "tables.ts" }])("drizzle.config.ts gives the casing, with the rc %j", async (rc) => {
  const { schema } = await contextIn({
    ".sqllintrc": rc,
    "package.json": {},
    "drizzle.config.ts": 'export default { schema: "./tables.ts", casing: "snake_case" };',
    "tables.ts": drizzle("a").replace("{ id:", "{ orgId:"),
  });
  expect(schema.tables[0].columns.map(({ name }) => name)).toEqual(["org_id"]);
});

test("the files behind an index file have its casing, and give each model once", async () => {
  const { schema } = await contextIn({
    "package.json": {},
    "drizzle.config.ts": 'export default { schema: "./schema/index.ts", casing: "snake_case" };',
    "schema/index.ts": 'export * from "./a";',
    "schema/a.ts": drizzle("a").replace("{ id:", "{ orgId:"),
  });
  expect(schema.tables[0].columns.map(({ name }) => name)).toEqual(["org_id"]);
  expect(schema.models.map(({ fields }) => fields)).toEqual([[{ name: "orgId", column: "org_id" }]]);
});
