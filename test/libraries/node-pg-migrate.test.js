import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

async function after(steps) {
  const code = `import { outside } from 'elsewhere';
    export const shorthands = { key: { type: 'uuid', primaryKey: true } };
    export function up(pgm) { ${steps} }
    export function down(pgm) { pgm.dropTable('t') }`;
  return outline((await schemaOfCode({ "1.ts": code })).catalog);
}

test.each([
  ["{ id: 'id', a: { type: 'text', notNull: true, unique: true } }", "t(id!,a!) primary:id unique:a"],
  ["{ id: 'key', a: 'text not null' }", "t(id!,a!) primary:id"],
  ["{ a: { type: 'int', primaryKey: true }, b: { type: 'int', primaryKey: true } }", "t(a!,b!) primary:a,b"],
  [
    "{ a: { type: 'int', references: 'u' }, b: { type: 'int', references: 'v(id)' } }",
    "t(a,b) foreign:a>u foreign:b>v",
  ],
  ["{ a: { type: 'mood', default: pgm.func('f()') } }", "t(a)"],
  ["{ a: 'int', b: 'int' }, { constraints: { unique: ['a', 'b'] } }", "t(a,b) unique:a,b"],
  ["{ a: 'int', b: 'int' }, { constraints: { unique: [['a'], 'b'] } }", "t(a,b) unique:a unique:b"],
  ["{ a: 'int' }, { temporary: true }", ""],
  ["{ a: 'shorthandOfAnotherFile' }", "t(a,…)"],
  ["{ a: 'int', ...outside }", "t(a,…)"],
  ["{ a: { type: 'int', references: outside } }", "t(a,…)"],
])("createTable with %s", async (rest, expected) =>
  expect(await after(`pgm.createTable('t', ${rest})`)).toBe(expected),
);

test.each([
  ["pgm.addColumns('t', { c: 'int' }); pgm.dropColumn('t', ['a']); pgm.renameColumn('t', 'b', 'd')", "t(d,c)"],
  ["pgm.alterColumn('t', 'a', { notNull: true })", "t(a!,b)"],
  ["pgm.addConstraint('t', 'k', 'UNIQUE (a, b)')", "t(a,b) unique:a,b"],
  ["pgm.addConstraint('t', null, { foreignKeys: { columns: 'a', references: { name: 'u' } } })", "t(a,b) foreign:a>u"],
  ["pgm.addConstraint('t', null, { unique: 'a' }); pgm.dropConstraint('t', 't_uniq_a')", "t(a,b)"],
  ["pgm.addConstraint('t', 'k', outside)", "t(a,b,…)"],
  ["pgm.createIndex('t', ['lower(a)', { name: 'b', sort: 'DESC' }], { unique: true })", "t(a,b) unique:a,b"],
  ["pgm.createIndex('t', 'a', { unique: true }); pgm.sql('DROP INDEX t_a_unique_index')", "t(a,b)"],
  ["pgm.addIndex('t', 'a', { name: 'i' }); pgm.dropIndex('t', [], { name: 'i' })", "t(a,b)"],
  ["pgm.createTable({ schema: 's', name: 'u' }, { c: 'int' }, { like: 't' }); pgm.dropTable('t')", "s.u(a,b,c)"],
  ["pgm.renameTable('t', 'u'); pgm.createView('v', {}, 'SELECT 1')", "u(a,b); v(…)"],
])("%s", async (steps, expected) =>
  expect(await after(`pgm.createTable('t', { a: 'text', b: 'text' }); ${steps}`)).toBe(expected),
);
