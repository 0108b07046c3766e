import { explain } from "../../src/linter/explain.ts";
import { contextFor, subjectOf } from "../../src/linter/lint-file.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { lint } from "../support/lint.js";
import { project } from "../support/project.js";

const schema = `
  CREATE TABLE orgs (id int PRIMARY KEY);
  CREATE TABLE pets (id int PRIMARY KEY, org_id int NOT NULL REFERENCES orgs, name text);
  CREATE TABLE visits (id int PRIMARY KEY, pet_id int NOT NULL REFERENCES pets, fee int)`;
const files = {
  "package.json": JSON.stringify({ dependencies: { knex: "3" } }),
  "src/access.ts": `
    export function auth(req, res, next) { req.user = users.get(req.session.id); next(); }
    export function mine(req, res, next) { if (req.user.pets.includes(req.params.id)) next(); }
    export const signedIn = t.procedure.use(({ ctx, next }) => next({ ctx: { id: ctx.user.id } }));
    export const petProcedure = signedIn.use(({ ctx, input, next }) => ctx.pets.has(input.id) && next());`,
};
const STANDINGS = { "missing-tenant-filter": "chosen", "unscoped-lookup": "unknown" };

/** What the two rules make of the query on the line that is marked `// ?`, or else of the last one. */
async function standingIn(code, more) {
  const text = `import sql from "./db"; import { auth, mine, signedIn, petProcedure } from "./access";\n${code}`;
  const settings = { filename: "src/a.ts", dialect: "postgresql", schema, files, tenancy: { keys: ["org_id"] } };
  const { findings, summary } = await lint(text, { ...settings, ...more });
  expect(summary.statements).toBeGreaterThan(0);
  expect(summary.analyzed).toBe(summary.statements);
  const line = text.split("\n").findIndex((each) => each.includes("// ?")) + 1;
  const own = findings.filter((each) => each.rule in STANDINGS && (line === 0 || each.line === line));
  return STANDINGS[own.at(-1)?.rule] ?? "checked";
}

function table(title, wrap, cases, more) {
  describe(title, () => {
    for (const [standing, codes] of Object.entries(cases))
      for (const code of codes)
        test(`${standing}: ${code}`, async () => expect(await standingIn(wrap(code), more)).toBe(standing));
  });
}

const drop = (id) => `await sql\`DELETE FROM pets WHERE id = \${${id}}\`;`;
const route = (body) => `router.post("/:id", async (req, res) => { const { id } = req.params; ${body} });`;
const SCOPED = "await sql`SELECT id FROM pets WHERE id = ${id} AND org_id = ${req.user.org}`;";
const PETS = "sql`SELECT id FROM pets WHERE org_id = ${req.user.org}`";
const READ = "const [pet] = await sql`SELECT * FROM pets WHERE id = ${id}`;";

table("the request", (code) => code, {
  chosen: [
    `export default async function handler(req, res) { ${drop("req.query.id")} }`,
    `const remove = wrap(async (req, res) => { ${drop("req.query.id")} }); router.delete("/", auth, remove);`,
    `async function handler(req) { ${drop("(await req.json()).id")} } export { handler as POST };`,
    `app.delete("/:id", async ({ params }, res) => { ${drop("params.id")} });`,
    `router.post("/", async (ctx) => { ${drop("ctx.request.body.pet.id")} });`,
    `fastify.route({ url: "/", async handler(request, reply) { ${drop("request.body.id")} } });`,
    `app.get("/:id", async (c) => { ${drop('c.req.param("id")')} });`,
    `app.post("/", async (c) => { const { id } = c.req.valid("json"); ${drop("id")} });`,
    `export async function DELETE(_, { params }) { const { id } = await params; ${drop("id")} }`,
    `export async function POST(req) { const body = await req.json().catch(() => ({})); ${drop("body.id")} }`,
    `export async function GET(req) { const { searchParams } = new URL(req.url); ${drop('searchParams.get("id")')} }`,
    `export const GET = withUser(async ({ params }) => { ${drop("params.id")} });`,
    `export async function remove(formData) { "use server"; ${drop('formData.get("id")')} }`,
    `signedIn.input(shape).mutation(async ({ input }) => { ${drop("input.id")} });`,
    `client.inputSchema(shape).action(async ({ parsedInput: { id } }) => { ${drop("id")} });`,
    `class A { @Delete(":id") async remove(@Param("id", ParseIntPipe) id: number) { ${drop("id")} } }`,
    `@UseGuards(AuthGuard("jwt")) class A { @Post() async remove(@Body() { id }: Dto) { ${drop("id")} } }`,
  ],
  unknown: [
    route(drop("req.user.petId")),
    route(drop("res.locals.id")),
    `export const remove = wrap(async (req, res) => { ${drop("req.params.id")} });`,
    `export class Pets { static async remove(req, res) { ${drop("req.params.id")} } }`,
    `async function remove(req) { ${drop("req.params.id")} } router.delete("/:id", mine, remove);`,
    `router.post("/", async (ctx) => { ${drop("ctx.state.id")} });`,
    `app.get("/", async (c) => { ${drop('c.get("pet").id')} });`,
    `signedIn.mutation(async ({ ctx }) => { ${drop("ctx.petId")} });`,
    `export async function remove({ params, input }) { ${drop("params.id ?? input.id")} }`,
    `export async function remove(formData) { ${drop('formData.get("id")')} }`,
    `class A { async remove(@CurrentPet() id: number) { ${drop("id")} } }`,
  ],
});

table("conversions", (id) => route(drop(id)), {
  chosen: [
    "Number(id)",
    "parseInt(id as string, 10)",
    "+id!",
    "`${id}`",
    "id.toString().trim()",
    "id ?? req.user.petId",
    "shape.parse(req.body).id",
    "shape.safeParse(req.body).data.id",
    "{ ...req.body, name: 1 }.id",
  ],
  unknown: ["decrypt(id)", "req.user.isAdmin ? id : req.user.petId", "{ ...req.body, id: req.user.petId }.id"],
});

table("what could check an id", (before) => route(`${before}\n${drop("id")} // ?\n`), {
  chosen: [
    "console.log(id); req.log.info({ id });",
    "if (!id || id === 'new' || isNaN(id)) throw new Error(`bad ${id}`);",
    "await mayEdit(req.user, req.params.other);",
    "if (req.query.dry) return mayEdit(id);",
  ],
  unknown: [
    "await mayEdit(req.user, id);",
    "await access.check({ pet: Number(id) });",
    "await can(`pet:${id}`);",
    "await guard(req);",
    "await guard(req.params);",
    "await req.authorize();",
    "const allow = (pet) => { if (!pets[pet]) throw 1; }; allow(id);",
    "if (!req.user.pets.includes(id)) return;",
    "if (id !== req.user.petId) return;",
    READ,
  ],
});

table("what could check a row", (after) => route(`${READ} // ?\n${after}`), {
  chosen: ["res.status(200).json(pet);", "if (!pet || pet.name === 'x') return; console.log(pet);", drop("id")],
  unknown: [
    "if (pet.org_id !== req.user.org) return;",
    "authorize(req.user, pet);",
    "await assertMember(req.user, pet.org_id);",
    "await assertAccess(req.user, id);",
  ],
});

table("what runs before the handler", (code) => code.replace("BODY", drop("req.params.id")), {
  chosen: [
    'router.delete("/:id", auth, async (req) => { BODY });',
    'router.delete("/:id", allow("pets", "delete"), wrap(async (req) => { BODY }));',
  ],
  unknown: [
    'router.delete("/:id", auth, allow("id"), async (req) => { BODY });',
    'router.delete("/:id", [auth, mine], async (req) => { BODY });',
    'router.delete("/:id", requireOwner, wrap(async (req) => { BODY }));',
    'fastify.delete("/:id", { preHandler: [mine] }, async (req) => { BODY });',
    'router.param("id", find); router.delete("/:id", async (req) => { BODY });',
    "export const DELETE = withAdmin(async (req) => { BODY });",
    'adminRouter.delete("/:id", async (req) => { BODY });',
    `router.delete("/:petId", requirePet, async (req) => { ${drop("req.params.petId")} });`,
    'router.use(mine); router.delete("/:id", async (req) => { BODY });',
    'router.delete("/:id", async (req) => { req.params.id = req.user.petId; BODY });',
    `petProcedure.input(shape).mutation(async ({ input }) => { ${drop("input.id")} });`,
    `class A { async remove(@Param("id", MyPetPipe) id) { ${drop("id")} } }`,
    `class A { @UseGuards(PetGuard) async remove(@Param("id") id) { ${drop("id")} } }`,
  ],
});

table("an id that a scoped query filtered on", route, {
  checked: [
    `${SCOPED} ${drop("Number(req.params.id)")}`,
    `${SCOPED} await sql.begin(async (sql) => { ${drop("id")} });`,
    `${SCOPED} const [visit] = await sql\`SELECT id FROM visits WHERE pet_id = \${id}\`;
     await sql\`DELETE FROM visits WHERE id = \${visit.id}\`;`,
    `const { ids } = req.body; await sql\`SELECT id FROM pets WHERE id = ANY(\${ids}) AND org_id = \${req.user.org}\`;
     for (const each of ids) ${drop("each")}`,
    `await knex("pets").where({ id, org_id: req.user.org }).first(); await pool.query("DELETE FROM pets WHERE id = $1", [id]);`,
  ],
  chosen: [
    `${drop("id")} ${SCOPED}`,
    `${SCOPED} ${drop("req.body.id")}`,
    `if (req.query.dry) { ${SCOPED} } else { ${drop("id")} }`,
    `switch (req.method) { case "GET": ${SCOPED} break; case "DELETE": ${drop("id")} }`,
    `${SCOPED} }); router.delete("/:id", async (req) => { ${drop("req.params.id")}`,
  ],
  unknown: [
    `await sql\`SELECT id FROM pets WHERE id = \${id} \${req.all ? sql\`\` : sql\`AND org_id = \${req.user.org}\`}\`;
     ${drop("id")} // ?\n`,
  ],
});

table("an id that is read from scoped rows", route, {
  checked: [
    `const [{ id: first }] = await ${PETS}; ${drop("first")}`,
    `const pets = await ${PETS}; await Promise.all(pets.map(async (pet) => { ${drop("pet.id")} }));`,
    `const ids = (await ${PETS}).filter(Boolean).map((pet) => pet.id); await knex("pets").whereIn("id", ids).del();`,
    `const ids = []; for (const pet of await ${PETS}) ids.push(pet.id); await knex("pets").whereIn("id", [...new Set(ids)]).del();`,
    `const [, pets] = await Promise.all([other(), ${PETS}]); ${drop("pets[0].id")}`,
    `const pets = await sql.begin(() => ${PETS}); ${drop("pets.at(0)?.id ?? 0")}`,
    `const { rows } = await pool.query("SELECT id FROM pets WHERE org_id = $1", [req.user.org]); ${drop("rows[0].id")}`,
    `const pet = db.prepare("SELECT id FROM pets WHERE org_id = ?").get(req.user.org); ${drop("pet.id")}`,
    `const query = knex("pets"); query.where("org_id", req.user.org); const [pet] = await query; ${drop("pet.id")}`,
  ],
  unknown: [
    `const [other] = await Promise.all([find(), ${PETS}]); ${drop("other.id")}`,
    `const [pet] = await ${PETS}; ${drop("pet.id ?? id")}`,
    `const [pet] = await sql\`SELECT id FROM pets\`; ${drop("pet.id")}`,
  ],
});

table("placeholders and builders", route, {
  chosen: [
    'await pool.query("UPDATE pets SET name = $1 WHERE id = $2", [req.user.name, id]);',
    'await pool.query({ text: "DELETE FROM pets WHERE id = $1", values: [id] });',
    'const text = "DELETE FROM pets WHERE id = $1"; const values = [id]; await pool.query(text, values);',
    "await db.query(\"UPDATE pets SET name = concat('?', ?) WHERE id = ?\", [req.user.name, id]);",
    'await sequelize.query("DELETE FROM pets WHERE id = :pet", { replacements: { pet: id } });',
    'await db.none("DELETE FROM pets WHERE id = $(id)", req.params);',
    'db.prepare("DELETE FROM pets WHERE id = @id").run({ id });',
    'await prisma.$executeRawUnsafe("DELETE FROM pets WHERE id = $1", id);',
    "await pool.query(`DELETE FROM pets WHERE id = '${id}'`);",
    'const query = knex("pets"); query.where("id", id); await query.del();',
  ],
  unknown: [
    'await pool.query("UPDATE pets SET name = $1 WHERE id = $2", [id, req.user.petId]);',
    'await pool.query("DELETE FROM pets WHERE id = $2", [...more, id]);',
  ],
});

const packageOf = (name) => ({ ...files, "package.json": JSON.stringify({ dependencies: { [name]: "*" } }) });

table(
  "Kysely",
  route,
  {
    chosen: ['await db.deleteFrom("pets").where("id", "in", req.body.ids).execute();'],
    checked: [
      `const pet = await db.selectFrom("pets").where("org_id", "=", req.user.org).selectAll().executeTakeFirst(); ${drop("pet.id")}`,
    ],
  },
  { files: packageOf("kysely") },
);

const MODELS = `
  model Org { id Int @id\n pets Pet[]\n @@map("orgs") }
  model Pet { id Int @id\n org_id Int\n org Org @relation(fields: [org_id], references: [id])\n visits Visit[]\n @@map("pets") }
  model Visit { id Int @id\n pet_id Int\n pet Pet @relation(fields: [pet_id], references: [id])\n @@map("visits") }`
  .replace(/[{]/g, "{\n")
  .replace(/[}]/g, "\n}");
const OWN_PET = "await prisma.pet.findFirstOrThrow({ where: { id, org_id: req.user.org }, include: { visits: true } })";

table(
  "Prisma",
  route,
  {
    chosen: [
      "await prisma.pet.delete({ where: { id: Number(id) } });",
      "await prisma.visit.create({ data: { pet: { connect: { id } } } });",
    ],
    checked: [
      `${OWN_PET}; await prisma.visit.create({ data: { pet: { connect: { id } } } }); await prisma.pet.delete({ where: { id } });`,
      `const { visits } = ${OWN_PET}; await prisma.visit.deleteMany({ where: { id: { in: visits.map(({ id }) => id) } } });`,
    ],
    unknown: ["const pet = await prisma.pet.findUnique({ where: { id } }); if (pet.org_id !== req.user.org) return;"],
  },
  { schema: undefined, files: { ...packageOf("@prisma/client"), "prisma/schema.prisma": MODELS } },
);

test("explain, asked for one line, knows what the lines above it checked", async () => {
  const cwd = project({ ".sqllintrc": { dialect: "postgresql", tenancy: { keys: ["org_id"] } }, "schema.sql": schema });
  const [path, workspace] = [`${cwd}/src/a.ts`, new Workspace({ cwd })];
  const statusAfter = async (before) => {
    const text = route(`${before}\n${drop("id")}`);
    const [only] = await explain(subjectOf(path, text, await contextFor(path, text, workspace), workspace), 2);
    return only.tenancy;
  };
  expect(await statusAfter(SCOPED)).toBe("scoped");
  expect(await statusAfter("")).toBe("unscoped");
});

const TABLES = `import { integer, pgTable } from "drizzle-orm/pg-core";
  export const pets = pgTable("pets", { id: integer("id").primaryKey(), orgId: integer("org_id").notNull() });`;
const withTables = (body) =>
  `import { and, eq, inArray } from "drizzle-orm"; import { pets } from "./schema"; ${route(body)}`;

table(
  "Drizzle",
  withTables,
  {
    chosen: [
      "await db.delete(pets).where(eq(pets.id, id));",
      "const all = []; all.push(eq(pets.id, id)); const where = and(...all); res.json(await db.select().from(pets).where(where));",
      "res.json(await db.query.pets.findFirst({ where: (pet, { eq }) => eq(pet.id, id) }));",
      "const where = (pet, { eq }) => eq(pet.id, id); res.json(await db.query.pets.findFirst({ where }));",
    ],
    checked: [
      `const rows = await db.select().from(pets).where(eq(pets.orgId, req.user.org)).catch(() => []);
     await db.delete(pets).where(inArray(pets.id, Array.from(new Set(rows.map((row) => row.id)))));`,
      `await db.query.pets.findFirst({ where: (pet) => and(eq(pet.id, id), eq(pet.orgId, req.user.org)) });
     await db.transaction((tx) => tx.delete(pets).where(eq(pets.id, id)));`,
    ],
  },
  { files: { ...packageOf("drizzle-orm"), "src/schema.ts": TABLES }, schema: undefined },
);

test("a map that is filled from itself is traced to an end", async () => {
  const code = `export async function f(rows) {
    const seen = new Map();
    for (const row of rows) seen.set(row.id, { ...seen.get(row.id), ...row });
    for (const { id } of seen.values()) await sql\`DELETE FROM pets WHERE id = \${id}\`;
  }`;
  expect(await standingIn(code)).toBe("unknown");
});
