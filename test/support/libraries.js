import { TASKS } from "./builders.js";
import { expectMarks } from "./lint.js";

/** One table of tasks, as each library knows it. */
export const LIBRARIES = {
  Drizzle: {
    dependencies: { "drizzle-orm": "0.45" },
    head: `import { and, eq, isNull, or, sql } from "drizzle-orm"; import { db } from "./db"; import { tasks } from "./schema";`,
    files: {
      "src/schema.ts": `import { integer, pgTable, text } from "drizzle-orm/pg-core";
        export const tasks = pgTable("tasks", { id: integer().primaryKey(), orgId: integer("org_id"), status: text() });`,
    },
  },
  Kysely: {
    dependencies: { kysely: "0.28" },
    head: `import { sql, type SelectQueryBuilder } from "kysely"; import { db } from "./db";`,
    schema: TASKS,
  },
  Knex: { dependencies: { knex: "3" }, head: `import knex from "knex"; const db = knex({});`, schema: TASKS },
  Prisma: {
    dependencies: { "@prisma/client": "7" },
    head: `import { prisma } from "./db"; import type { Imported } from "./types";`,
    files: {
      "src/types.ts": "export interface Imported { id?: number; orgId: number }",
      "prisma/schema.prisma": `datasource db {\nprovider = "postgresql"\n}
        model Org {\nid Int @id\ntasks Task[]\n}
        model Task {\nid Int @id\norgId Int\norg Org @relation(fields: [orgId], references: [id])\nstatus String?\n}`,
    },
  },
  Sequelize: {
    dependencies: { sequelize: "6" },
    head: `import { Op } from "sequelize"; import { Task } from "./models";`,
    files: {
      "src/models.ts": `import { DataTypes, Sequelize } from "sequelize";
        export const Task = new Sequelize().define("task", { orgId: DataTypes.INTEGER, status: DataTypes.TEXT });`,
    },
  },
  "supabase-js": { dependencies: { "@supabase/ssr": "1" }, head: `import { supabase } from "./db";`, schema: TASKS },
  TypeORM: {
    dependencies: { typeorm: "0.3.28" },
    head: `import { Brackets } from "typeorm"; import { Task } from "./entities"; import { db } from "elsewhere";
      const tasks = db.getRepository(Task);`,
    files: {
      "src/entities.ts": `import { Column, Entity, PrimaryColumn } from "typeorm";
        @Entity("tasks") export class Task { @PrimaryColumn() id: number; @Column() orgId: number; @Column() status: string }`,
    },
  },
};

export function settingsOf(library) {
  const { dependencies, files, schema } = LIBRARIES[library];
  return { filename: "src/a.ts", dialect: "postgresql", schema, files: { "package.json": { dependencies }, ...files } };
}

/** A rule's table of tests for one library. Each case is a function's body, with « and » around each finding. */
export function libraryTests(id, library, cases) {
  const parameters = "id: number, flag: boolean, more, maybe?: number, other?: string";
  describe(library, () => {
    for (const [body, pattern] of cases.map((each) => [each].flat()))
      test(body, async () => {
        const text = `${LIBRARIES[library].head}\nexport async function f(${parameters}) { ${body} }`;
        const [first] = await expectMarks(text, settingsOf(library), id);
        if (pattern) expect(first.message).toMatch(pattern);
      });
  });
}
