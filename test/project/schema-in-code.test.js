import { contextIn, tables } from "../support/schema.js";

const migration = (sql) => `exports.up = (knex) => knex.raw(${JSON.stringify(sql)});`;

test.each([
  ["migrations under any name", { "steps/1_a.cjs": migration(tables("a")), "steps/2_b.cjs": migration(tables("b")) }],
  [
    "migrations in two languages, in one order",
    {
      "migrations/1.js": migration(tables("x")),
      "migrations/2.sql": `ALTER TABLE x RENAME TO a; ${tables("y")}`,
      "migrations/3.js": migration("ALTER TABLE y RENAME TO b"),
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
])("finds %s", async (_, files) => {
  const { names, remarks } = await contextIn(files);
  expect(names).toBe("a b");
  expect([...remarks.notices, ...(remarks.failures ?? [])]).toEqual([]);
});
