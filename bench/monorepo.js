// A pnpm workspace like those that sqllint meets: a Prisma database and a Drizzle one, and applications that use them.
import { plainFunction, statement, writeFiles } from "./corpus.js";

export const TABLES = 200;
const APPS = 20;
const TABLES_IN_FILE = 10;
/** One file in this many has queries. */
const SPARSENESS = 8;
const QUERIES_IN_FILE = 5;

const times = (count, each) => Array.from({ length: count }, (_, index) => each(index));
const parentOf = (table) => Math.floor(table / 3);
const childrenOf = (table) => times(3, (index) => table * 3 + index).filter((child) => child > 0 && child < TABLES);

function prismaModel(n) {
  const children = childrenOf(n).map((child) => `  items${child} Item${child}[]\n`);
  const parent = n === 0 ? "" : `  parent Item${parentOf(n)} @relation(fields: [parentId], references: [id])\n`;
  return `model Item${n} {
  id String @id @default(cuid())
  orgId String @map("org_id")
  parentId String @map("parent_id")
  title String
  status String @default("open")
  amount Int
  note String?
  createdAt DateTime @default(now()) @map("created_at")
${parent}${children.join("")}
  @@index([orgId, status])
  @@map("item_${n}")
}\n`;
}

function drizzleTable(n) {
  return `export const item${n} = pgTable("item_${n}", {
  id: uuid("id").primaryKey().defaultRandom(),
  orgId: uuid("org_id").notNull(),
  parentId: uuid("parent_id").notNull()${n === 0 ? "" : `.references(() => item${parentOf(n)}.id)`},
  title: text("title").notNull(),
  status: text("status").notNull().default("open"),
  amount: integer("amount").notNull(),
  note: text("note"),
  ...timestamps,
}, (table) => [index("item_${n}_org").on(table.orgId, table.status)]);\n`;
}

function drizzleFile(file) {
  const tables = times(TABLES_IN_FILE, (index) => file * TABLES_IN_FILE + index);
  const foreign = [...new Set(tables.map(parentOf))].filter((parent) => !tables.includes(parent));
  return [
    'import { index, integer, pgTable, text, uuid } from "drizzle-orm/pg-core";',
    'import { timestamps } from "../columns";',
    ...foreign.map((parent) => `import { item${parent} } from "./part${Math.floor(parent / TABLES_IN_FILE)}";`),
    ...tables.map(drizzleTable),
  ].join("\n");
}

const PRISMA_QUERIES = [
  (a) => `prisma.item${a}.findMany({
    where: { orgId, status: { in: OPEN }, ...(search && { title: { contains: search } }) },
    orderBy: [{ createdAt: "desc" }, { id: "asc" }],
    take: PAGE,
  })`,
  (a) => `prisma.item${a}.findFirst({ where: { id, orgId }, select: { id: true, title: true, amount: true } })`,
  (a) => `prisma.item${a}.count({ where: { orgId, parent: { status: "open" } } })`,
  (a, n) => `prisma.item${a}.updateMany({ where: { orgId, id }, data: { amount: { increment: ${n} } } })`,
  (a, n) => `prisma.$queryRaw\`${withHoles(statement(n))}\``,
];

const DRIZZLE_QUERIES = [
  (a) => `db.select().from(item${a})
    .where(and(eq(item${a}.orgId, orgId), inArray(item${a}.status, OPEN), search ? ilike(item${a}.title, search) : undefined))
    .orderBy(desc(item${a}.createdAt), item${a}.id)
    .limit(PAGE)`,
  (a) => `db.query.item${a}.findFirst({ where: and(eq(item${a}.id, id), eq(item${a}.orgId, orgId)) })`,
  (a) => `db.select({ title: item${a}.title, parent: item${parentOf(a)}.title }).from(item${a})
    .innerJoin(item${parentOf(a)}, eq(item${a}.parentId, item${parentOf(a)}.id))
    .where(eq(item${a}.orgId, orgId))`,
  (a, n) => `db.update(item${a}).set({ amount: ${n} }).where(and(eq(item${a}.orgId, orgId), eq(item${a}.id, id)))`,
  (a, n) => `db.execute(sql\`${withHoles(statement(n))}\`)`,
];

function withHoles(sql) {
  return sql.replaceAll("$1", "${orgId}").replaceAll("$2", "${id}").replaceAll("\n", "\n    ");
}

const DATABASES = [
  {
    name: "prisma",
    dependencies: { "@prisma/client": "^6.0.0" },
    imports: () => 'import { prisma } from "@acme/prisma";',
    queries: PRISMA_QUERIES,
  },
  {
    name: "drizzle",
    dependencies: { "drizzle-orm": "^0.45.0" },
    imports: (a) =>
      `import { and, desc, eq, ilike, inArray, sql } from "drizzle-orm";\nimport { db, item${a}, item${parentOf(a)} } from "@acme/drizzle";`,
    queries: DRIZZLE_QUERIES,
  },
];

const appOf = (n) => Math.floor(n / SPARSENESS) % APPS;
const databaseOf = (app) => DATABASES[app % DATABASES.length];
const pathOf = (n) => `apps/app${appOf(n)}/src/feature${Math.floor(n / (SPARSENESS * APPS))}/file${n}.ts`;

function queriesOf(n) {
  const { imports, queries } = databaseOf(appOf(n));
  const table = 1 + ((n * 7) % (TABLES - 1));
  const functions = queries.map(
    (query, index) =>
      `export async function query${n}_${index}(orgId: string, id: string, search?: string) {\n  return await ${query(table, n + index)};\n}\n`,
  );
  return [imports(table), 'import { OPEN, PAGE } from "@acme/shared";', "", ...functions].join("\n");
}

function sourceFile(n) {
  const plain = times(5, (index) => plainFunction(n * 5 + index)).join("\n");
  const head = n % SPARSENESS === 0 ? queriesOf(n) : `export { group${(n - 1) * 5} } from "./file${n - 1}";\n`;
  return [pathOf(n), `${head}\n${plain}`];
}

function manifest(name, dependencies = {}) {
  return JSON.stringify({ name: `@acme/${name}`, main: "src/index.ts", dependencies });
}

function sharedFiles() {
  const parts = times(TABLES / TABLES_IN_FILE, (file) => file);
  const apps = times(APPS, (app) => {
    const { name, dependencies } = databaseOf(app);
    const all = { ...dependencies, [`@acme/${name}`]: "workspace:*", "@acme/shared": "workspace:*" };
    return [`apps/app${app}/package.json`, manifest(`app${app}`, all)];
  });
  const datasource = 'datasource db {\n  provider = "postgresql"\n}\n';
  return [
    [".git/HEAD", "ref: refs/heads/main\n"],
    [".gitignore", "node_modules\ndist\n"],
    ["package.json", manifest("root")],
    ["pnpm-workspace.yaml", "packages:\n  - apps/*\n  - packages/*\n"],
    ["packages/shared/package.json", manifest("shared")],
    ["packages/shared/src/index.ts", 'export const PAGE = 50;\nexport const OPEN = ["open", "draft"];\n'],
    ...DATABASES.map(({ name, dependencies }) => [`packages/${name}/package.json`, manifest(name, dependencies)]),
    ["packages/prisma/prisma/schema.prisma", [datasource, ...times(TABLES, prismaModel)].join("\n")],
    [
      "packages/prisma/src/index.ts",
      'import { PrismaClient } from "@prisma/client";\nexport const prisma = new PrismaClient();\n',
    ],
    [
      "packages/drizzle/drizzle.config.ts",
      'export default { dialect: "postgresql", schema: "./src/schema/index.ts" };\n',
    ],
    [
      "packages/drizzle/src/columns.ts",
      'import { timestamp } from "drizzle-orm/pg-core";\nexport const timestamps = { createdAt: timestamp("created_at").notNull() };\n',
    ],
    ["packages/drizzle/src/schema/index.ts", parts.map((part) => `export * from "./part${part}";\n`).join("")],
    ...parts.map((part) => [`packages/drizzle/src/schema/part${part}.ts`, drizzleFile(part)]),
    [
      "packages/drizzle/src/index.ts",
      'import { drizzle } from "drizzle-orm/node-postgres";\nimport * as schema from "./schema";\nexport * from "./schema";\nexport const db = drizzle(process.env.DATABASE_URL!, { schema });\n',
    ],
    ...apps,
  ];
}

/** Returns its size, the number of its queries, and a file of each database with the queries that it has. */
export function writeMonorepo(folder, count) {
  const shared = sharedFiles();
  const bytes = writeFiles(folder, shared.length, (n) => shared[n]) + writeFiles(folder, count, sourceFile);
  return {
    bytes,
    statements: Math.ceil(count / SPARSENESS) * QUERIES_IN_FILE,
    samples: { Prisma: pathOf(0), Drizzle: pathOf(SPARSENESS) },
    statementsInSample: QUERIES_IN_FILE,
  };
}
