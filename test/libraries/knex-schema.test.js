import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

const after = async (...ups) => {
  const files = ups.map((body, index) => [`${index}.cjs`, `exports.up = async (knex, other) => { ${body} }`]);
  return outline((await schemaOfCode(Object.fromEntries(files))).catalog);
};
const USERS =
  "await knex.schema.createTable('users', (t) => { t.increments(); t.string('email').notNullable().unique() })";
const alter = (body) => `await knex.schema.alterTable('users', (t) => { ${body} })`;

test.each([
  ["t.increments('n'); t.timestamps(true, true)", "t(n!,created_at!,updated_at!) primary:n"],
  ["t.primary(['a', 'b']); t.increments('a'); t.uuid('b')", "t(a!,b!) primary:a,b"],
  ["t.integer('u').references('users.id').index()", "t(u) index:u foreign:u>users"],
  ["t.text('a'); t.text('b'); t.foreign(['a', 'b']).references(['x', 'y']).inTable('p')", "t(a,b) foreign:a,b>p"],
  ["for (const name of ['a', 'b']) t.specificType(name, 'citext')", "t(a,b)"],
  ["const a = t.text('a'); a.notNullable()", "t(a!)"],
  ["t.text('a'); t.text(other)", "t(a,…)"],
  ["t.text('a'); other(t)", "t(a,…)"],
  ["t.text('a'); t.vector('b')", "t(a,…)"],
])("createTable: %s", async (body, expected) =>
  expect(await after(`await knex.schema.createTable('t', (t) => { ${body} })`)).toBe(expected),
);

test.each([
  [alter("t.renameColumn('email', 'mail')"), "users(id!,mail!) primary:id unique:mail"],
  [alter("t.dropUnique(['email']); t.setNullable('email')"), "users(id!,email) primary:id"],
  [alter("t.text('email').alter(); t.dropPrimary()"), "users(id!,email) unique:email"],
  [alter("t.dropColumn('email')"), "users(id!) primary:id"],
  ["await knex.raw('ALTER TABLE users DROP CONSTRAINT users_email_unique')", "users(id!,email!) primary:id"],
  [
    "await knex.schema.renameTable('users', 'a').createTableLike('b', 'a').dropTable('a')",
    "b(id!,email!) primary:id unique:email",
  ],
  [
    `if (!(await knex.schema.hasTable('users'))) ${USERS.replace("t.increments();", "")}`,
    "users(id!,email!) primary:id unique:email",
  ],
  ["await knex.schema.table(other, (t) => t.text('x'))", "users(id!,email!,…) primary:id unique:email"],
])("a later step: %s", async (step, expected) => expect(await after(USERS, step)).toBe(expected));

test("withSchema, and a class's own table name", async () => {
  const code = `export default class extends BaseSchema {
    protected tableName = 'logs';
    async up() { this.schema.withSchema('audit').createTable(this.tableName, function () { this.text('a') }) }
  }`;
  expect(outline((await schemaOfCode({ "1.ts": code })).catalog)).toBe("audit.logs(a)");
});
