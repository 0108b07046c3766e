import { inCasing } from "../../src/libraries/drizzle/schema/casing.ts";
import { kindOfCode } from "../../src/libraries/kind-of-code.ts";
import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

const IMPORTS = `import { sql, relations, defineRelations, and, eq, isNull } from 'drizzle-orm';
  import { pgTable, pgSchema, pgTableCreator, pgView, pgEnum, pgPolicy, pgRole, customType, snakeCase, text, integer,
    serial, uuid, primaryKey, foreignKey, unique, uniqueIndex, index, check } from 'drizzle-orm/pg-core';
  import { authUsers, authenticatedRole } from 'drizzle-orm/supabase';
  import { outside } from 'elsewhere';`;
const read = (code, more) => schemaOfCode({ "schema.ts": `${IMPORTS}\n${code}` }, more);
const tablesOf = async (code, more) => outline((await read(code, more)).catalog);
const tableT = async (code) => (await read(code)).catalog.find({ name: "t" });
const withExtra = (extra) => `const t = pgTable('t', { a: text(), b: text('b_b') }, (t) => ${extra})`;

test.each([
  [
    "const t = pgTable('t', { id: serial().primaryKey(), a: text('b').notNull().unique() })",
    "t(id!,b!) primary:id unique:b",
  ],
  ["const t = pgTable('t', (c) => ({ a: c.text({ enum: ['x'] }), b: c.integer('c') }))", "t(a,c)"],
  ["const s = pgSchema('S'); export const t = s.table('T', { a: s.enum('e', ['x'])() })", "s.t(a)"],
  ["const make = pgTableCreator((name) => `app_${name}`); const t = make('t', { a: text() })", "app_t(a)"],
  ["const t = snakeCase.schema('s').table.withRLS('t', { orgId: text() })", "s.t(org_id)"],
  ["const base = { a: text(), b: text() }; const t = pgTable('t', { ...base, b: text('c') })", "t(a,c)"],
  [
    `const id = (name, { isOptional } = {}) => (isOptional === true ? text(name) : text(name).notNull());
     const make = (name, more) => pgTable(name, { id: id(), ...more });
     export const t = make('t', { a: id('b', { isOptional: true }) })`,
    "t(id!,b)",
  ],
  ["export const schema = { t: pgTable('t', { a: text() }) }", "t(a)"],
  ["const t = pgTable('t', { id: text(), up: text().references(() => t.id) })", "t(id,up) foreign:up>t"],
  ["const t = pgTable('t', { id: uuid().references(() => authUsers.id) })", "t(id) foreign:id>users"],
  ["const t = pgTable('t', { a: text(), b: outside('b') })", "t(a,…)"],
  ["const t = pgTable('t', { a: text(), b: text(outside) })", "t(a,…)"],
  ["const t = pgTable('t', { a: text(), ...outside })", "t(a,…)"],
  ["const t = pgTable('t', { a: text(), ...(outside ? { b: text() } : {}) })", "t(a,…)"],
  ["const t = pgTable('t', { a: text().references(() => outside.id) })", "t(a,…)"],
])("a table: %s", async (code, expected) => expect(await tablesOf(code)).toBe(expected));

test.each([
  ["pgView('v', { x: text('y') }).existing()", "v(y)"],
  ["pgView('v').as((qb) => qb.select().from(t))", "v(b)"],
  ["pgView('v').as((qb) => qb.select({ x: t.a, n: sql`1`.as('one') }).from(t))", "v(b,one)"],
  ["pgView('v').as(outside)", "v(…)"],
])("a view: %s", async (view, expected) => {
  const { catalog } = await read(`const t = pgTable('t', { a: text('b').unique() }); const v = ${view}`);
  expect(outline(catalog)).toBe(`t(b) unique:b; ${expected}`);
  expect(catalog.find({ name: "v" }).isView).toBe(true);
});

test.each([
  ["[primaryKey({ columns: [t.a, t.b] })]", "t(a!,b_b!) primary:a,b_b"],
  ["({ key: primaryKey(t.a, t.b) })", "t(a!,b_b!) primary:a,b_b"],
  ["[unique().on(t.b), [index('i').using('btree', t.a.asc().op('text_ops'))]]", "t(a,b_b) unique:b_b index:a"],
  ["[uniqueIndex().on(t.a, sql`lower(${t.b})`), check('c', sql`a > 0`)]", "t(a,b_b) unique:a,b_b"],
  ["[foreignKey({ columns: [t.b], foreignColumns: [t.a] }).onDelete('cascade')]", "t(a,b_b) foreign:b_b>t"],
  ["[unique().on(t.a, outside(t.b))]", "t(a,b_b,…)"],
  ["[{ key: primaryKey(t.a) }, undefined]", "t(a,b_b)"],
  ["outside(t)", "t(a,b_b,…)"],
])("the third argument: %s", async (extra, expected) => expect(await tablesOf(withExtra(extra))).toBe(expected));

test.each(["sql`${t.b} is null and a = false`", "and(isNull(t.b), eq(t.a, false))"])(
  "a predicate: %s",
  async (where) => {
    const { constraints } = await tableT(withExtra(`[uniqueIndex('i').on(t.a).where(${where})]`));
    expect(constraints[0].predicate).toEqual([
      { columns: ["b_b"], test: "null" },
      { columns: ["a"], test: "false" },
    ]);
  },
);

test("types and defaults", async () => {
  const { columns } = await tableT(`const mood = pgEnum('mood', ['ok']);
    const vector = customType({ dataType: (config) => \`vector(\${config.size})\` });
    const t = pgTable('t', { a: mood().default('ok'), b: vector('B'), c: text().$defaultFn(() => nanoid()) })`);
  expect(columns).toMatchObject([
    { name: "a", type: "mood", hasDefault: true, isUuid: false },
    { name: "b", spelling: '"B"', type: "vector", hasDefault: false },
    { name: "c", hasDefault: true, isUuid: true },
  ]);
});

test.each([
  ["mysql", "mysql", "serial()", "t(id!) unique:id"],
  ["singlestore", "mysql", "int().autoincrement()", "t(id!)"],
  ["sqlite", "sqlite", "integer().primaryKey()", "t(id!) primary:id"],
])("the import gives the dialect: %s", async (engine, dialect, column, expected) => {
  const code = `import * as d from 'drizzle-orm/${engine}-core'; const t = d.${engine}Table('t', { id: d.${column} })`;
  const { files, catalog } = await schemaOfCode({ "schema.ts": code });
  expect([files[0].dialect, outline(catalog)]).toEqual([dialect, expected]);
  expect(catalog.all()[0].columns[0].hasDefault).toBe(true);
});

test.each([
  ["orgId", "org_id", "orgId"],
  ["userID", "user_id", "userID"],
  ["HTMLBody", "html_body", "htmlBody"],
  ["line2_text", "line2_text", "line2Text"],
  ["S3Key", "s_3_key", "s3Key"],
])("casing: %s", (key, snake, camel) =>
  expect([inCasing(key, "snake_case"), inCasing(key, "camelCase")]).toEqual([snake, camel]),
);

test("a model has the names that code uses, and casing spares a name that is given", async () => {
  const code = "export const orgUsers = pgTable('OrgUsers', { orgId: text().primaryKey(), b: text('userId') })";
  const { models } = await read(code, { options: { casing: "snake_case" } });
  expect(models).toEqual([
    {
      library: "Drizzle",
      name: "orgUsers",
      table: { name: "orgusers" },
      spelling: "OrgUsers",
      fields: [
        { name: "orgId", column: "org_id" },
        { name: "b", column: "userId" },
      ],
      associations: [],
      primaryKey: ["orgId"],
    },
  ]);
});

test("re-exports and references lead to the tables of other files", async () => {
  const others = {
    "a.ts": `${IMPORTS} import { b as other } from './b'; export const a = pgTable('a', { b: text().references(() => other.id) })`,
    "b.ts": `${IMPORTS} export const b = pgTable('bees', { id: text() })`,
  };
  const { catalog, models } = await schemaOfCode({ "index.ts": "export * from './a'" }, { others });
  expect(outline(catalog)).toBe("a(b) foreign:b>bees; bees(id)");
  expect(models.map(({ name }) => name)).toEqual(["a", "b"]);
});

test("a table whose name is not known is a problem, and the others are read", async () => {
  const { files, catalog } = await read("const a = pgTable(outside, {});\nconst b = pgTable('b', { c: text() })");
  expect(files).toMatchObject([{ line: 6, problem: "the name of the table in a is made at run time" }]);
  expect(outline(catalog)).toBe("b(c)");
});

describe("row-level security", () => {
  test.each(["pgTable('t', { a: text() }).enableRLS()", "pgTable.withRLS('t', { a: text() })"])("%s", async (table) =>
    expect((await tableT(`const t = ${table}`)).security).toMatchObject({ isEnabled: true, policies: [] }),
  );

  test("policies, also one that is linked", async () => {
    const own =
      "pgPolicy('Own', { for: 'update', to: [authenticatedRole, pgRole('staff')], using: sql`${t.a} = me()` })";
    const linked = "export const p = pgPolicy('all', { as: 'restrictive', withCheck: sql`true` }).link(t)";
    expect((await tableT(`${withExtra(`[${own}]`)}; ${linked}`)).security).toMatchObject({
      isEnabled: true,
      isKnown: true,
      policies: [
        { name: "Own", isPermissive: true, command: "update", roles: ["authenticated", "staff"], using: "condition" },
        { name: "all", isPermissive: false, command: "all", roles: ["public"], using: "absent", check: "true" },
      ],
    });
  });

  test("a policy that cannot be read", async () => {
    const { security } = await tableT(withExtra("[pgPolicy('p', { to: outside })]"));
    expect(security).toMatchObject({ isEnabled: true, isKnown: false });
  });
});

describe("relations", () => {
  const TABLES = `const users = pgTable('u', { id: text().primaryKey() });
    const posts = pgTable('p', { id: text().primaryKey(), by: text('by_id'), editor: text() });
    const likes = pgTable('l', { user: text(), post: text() });`;
  const describeOne = ({ name, target, isMany, holdsKey, columns, references, through }) =>
    `${name}: ${columns}${holdsKey ? ">" : "="}${target}${isMany ? "*" : ""}.${references}` +
    (through ? ` via ${through.table.name}(${through.from},${through.to})` : "");
  const associationsOf = async (code) =>
    (await read(TABLES + code)).models.flatMap(({ associations }) => associations.map(describeOne));

  test("one side gives the columns, and relationName pairs the sides", async () => {
    const code = `export const a = relations(users, (r) => ({ posts: r.many(posts), edited: r.many(posts, { relationName: 'e' }), likes: r.many(likes) }));
      export const b = relations(posts, ({ one }) => ({
        author: one(users, { fields: [posts.by], references: [users.id] }),
        checker: one(users, { fields: [posts.editor], references: [users.id], relationName: 'e' }) }))`;
    expect(await associationsOf(code)).toEqual([
      "posts: id=posts*.by_id",
      "edited: id=posts*.editor",
      "author: by_id>users.id",
      "checker: editor>users.id",
    ]);
  });

  test("a side with no relationName pairs with the only relation back", async () => {
    const code = `export const a = relations(users, ({ one }) => ({ post: one(posts) }));
      export const b = relations(posts, ({ one }) => ({
        author: one(users, { fields: [posts.by], references: [users.id], relationName: 'e' }) }))`;
    expect(await associationsOf(code)).toEqual(["post: id=posts.by_id", "author: by_id>users.id"]);
  });

  test("defineRelations, with a junction", async () => {
    const code = `export const all = defineRelations({ people: users, posts, likes }, (r) => ({
      people: { posts: r.many.posts(), liked: r.many.posts({ alias: 'l', from: r.people.id.through(r.likes.user), to: r.posts.id.through(r.likes.post) }) },
      posts: { author: r.one.people({ from: [r.posts.by], to: [r.people.id] }), fans: r.many.people({ alias: 'l' }) } }))`;
    expect(await associationsOf(code)).toEqual([
      "posts: id=posts*.by_id",
      "liked: id=posts*.id via l(user,post)",
      "author: by_id>users.id",
      "fans: id=users*.id via l(post,user)",
    ]);
  });
});

test.each([
  ["import { text } from 'drizzle-orm/pg-core'; export const t = make('t', { a: text() })", "models"],
  ["export const r = relations(users, ({ many }) => ({}))", "models"],
  ["import { alias } from 'drizzle-orm/pg-core'; db.select().from(alias(users, 'u'))", undefined],
])("the files that hold models: %s", (text, kind) => expect(kindOfCode(text)).toBe(kind));
