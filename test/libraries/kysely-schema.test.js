import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

const CREATE = "await db.schema.createTable('t').addColumn('a', 'text').addColumn('b', 'text').execute();";
const catalogOf = async (steps) => {
  const code = `import { sql } from 'kysely'; import { outside } from 'elsewhere';
    const stamped = (builder) => builder.addColumn('at', 'date', required);
    const required = (column) => column.notNull();
    export async function up(db) { ${steps} }
    export async function down(db) { await db.schema.dropTable('t').execute() }`;
  return (await schemaOfCode({ "1.ts": code })).catalog;
};
const after = async (steps) => outline(await catalogOf(steps));
const run = (...chains) => CREATE + chains.map((chain) => `await db.schema.${chain}.execute();`).join("");

test.each([
  [".addColumn('id', 'serial', (c) => c.primaryKey())", "t(id!) primary:id"],
  [".addColumn('a', 'int', (c) => c.references('s.u.id').onDelete('cascade').unique())", "t(a) unique:a foreign:a>u"],
  [".addColumn('a', sql`text not null`, (c) => c.modifyEnd(sql`unique`))", "t(a!) unique:a"],
  [".addColumn('a', 'text', (c) => c.$call(required).defaultTo(outside)).$call(stamped)", "t(a!,at!)"],
  [".addColumn('a', 'int').addPrimaryKeyConstraint('k', ['a']).addCheckConstraint('c', sql`a > 0`)", "t(a!) primary:a"],
  [".addColumn('a', 'int').addForeignKeyConstraint('k', ['a'], 'u', ['id'])", "t(a) foreign:a>u"],
  [".temporary().addColumn('a', 'int')", ""],
  [".addColumn('a', 'int').addColumn(outside, 'int')", "t(a,…)"],
  [".addColumn('a', 'int', outside)", "t(a,…)"],
  [".addColumn('a', 'int', (c) => c.references(outside))", "t(a,…)"],
  [".addColumn('a', 'int').addUniqueConstraint('k', ['a', ...outside])", "t(a,…)"],
  [".addColumn('a', 'int').$call(outside)", "t(a,…)"],
  [".as(db.selectFrom('u').selectAll())", "t(…)"],
])("createTable%s", async (chain, expected) =>
  expect(await after(`await db.schema.createTable('t')${chain}.execute()`)).toBe(expected),
);

test.each([
  [["alterTable('t').addColumn('c', 'int').dropColumn('a').renameColumn('b', 'd')"], "t(d,c)"],
  [["alterTable('t').alterColumn('a', (c) => c.setNotNull()).modifyColumn('b', 'int', required)"], "t(a!,b!)"],
  [["alterTable('t').addUniqueConstraint('k', ['a', 'b'])"], "t(a,b) unique:a,b"],
  [
    [
      "alterTable('t').addUniqueConstraint('k', ['a'])",
      "alterTable('t').renameConstraint('k', 'j')",
      "alterTable('t').dropConstraint('j').ifExists()",
    ],
    "t(a,b)",
  ],
  [["alterTable('t').addForeignKeyConstraint('k', ['a'], 'u', ['id']).onDelete('cascade')"], "t(a,b) foreign:a>u"],
  [["alterTable('t').addIndex('i').unique().column('a')"], "t(a,b) unique:a"],
  [["alterTable('t').renameTo('u')", "alterTable('u').setSchema('s')"], "s.u(a,b)"],
  [["alterTable('t').setSchema('s')", "dropSchema('s').cascade()"], ""],
  [["alterTable(outside).dropColumn('a')"], "t(a,b,…)"],
  [["createTable('t').ifNotExists().addColumn('c', 'int')", "createType('e').asEnum(['x'])"], "t(a,b)"],
  [["dropTable('t').ifExists()"], ""],
  [["createIndex('i').on('t').columns(['a', 'b desc'])"], "t(a,b) index:a,b"],
  [["createIndex('i').unique().on('t').expression(sql`lower(a), ${sql.ref('b')}`)"], "t(a,b) unique:a,b"],
  [["createIndex('i').unique().on('t').column(outside)"], "t(a,b,…)"],
  [["createIndex('i').on('t').column('a')", "dropIndex('i')"], "t(a,b)"],
  [["createView('v').columns(['x']).as(outside)", "createView('w').as(outside)"], "t(a,b); v(x); w(…)"],
  [
    ["createView('v').as(db.selectFrom('t').select(['t.a', 'b as c']).select((eb) => eb.fn.countAll().as('n')))"],
    "t(a,b); v(a,c,n)",
  ],
  [["createView('v').as(db.selectFrom('t').select('a').selectAll('u'))"], "t(a,b); v(a,…)"],
  [["createView('v').materialized().as(outside)", "dropView('v').materialized()"], "t(a,b)"],
])("%j", async (chains, expected) => expect(await after(run(...chains))).toBe(expected));

test("a partial index keeps its conditions", async () => {
  const catalog = await catalogOf(
    run("createIndex('i').on('t').column('a').where(sql.ref('b'), 'is', null).where('a', '=', false)"),
  );
  expect(catalog.all()[0].constraints[0].predicate).toEqual([
    { columns: ["b"], test: "null" },
    { columns: ["a"], test: "false" },
  ]);
});

test("types, defaults and spelling", async () => {
  const add = "addColumn('orgId', 'varchar(36)', (c) => c.defaultTo(sql`gen_random_uuid()`))";
  const catalog = await catalogOf(run(`alterTable('t').${add}.alterColumn('a', (c) => c.setDataType('uuid'))`));
  expect(catalog.all()[0].columns).toMatchObject([
    { name: "a", type: "uuid", isUuid: true },
    { name: "b", type: "text", hasDefault: false },
    { name: "orgid", spelling: '"orgId"', type: "varchar", hasDefault: true, isUuid: true },
  ]);
});

test.each(["db.schema.withSchema('s')", "db.withSchema('s').schema"])("%s qualifies references too", async (schema) => {
  const catalog = await catalogOf(
    `await ${schema}.createTable('t').addColumn('a', 'int', (c) => c.references('u.id')).execute()`,
  );
  expect(catalog.all()).toMatchObject([{ schema: "s", constraints: [{ table: { schema: "s", name: "u" } }] }]);
});

test.each([
  ["for (const name of ['a', 'b']) b = b.addColumn(name, 'int'); await b.execute()", "t(id,a,b)"],
  ["b.addColumn('lost', 'int'); await stamped(b).execute()", "t(id,at!)"],
  ["if (outside) b = b.addColumn('a', 'int'); await b.execute()", "t(id,a,…)"],
  ["await outside(b).execute()", "t(id,…)"],
  ["await outside.reduce((all, name) => all.addColumn(name, 'int'), b).execute()", "t(id,…)"],
  ["b.compile()", ""],
])("a builder in a variable: %s", async (steps, expected) =>
  expect(await after(`let b = db.schema.createTable('t').addColumn('id', 'int'); ${steps}`)).toBe(expected),
);

test("another library's execute is left to it", async () =>
  expect(await after("await db.schema.execute('CREATE TABLE t (a int)')")).toBe("t(a)"));
