import { outline } from "../support/catalog.js";
import { schemaOfCode } from "../support/code.js";

const after = async (code, others) => outline((await schemaOfCode({ "1.ts": code }, { others })).catalog);
const CREATE = "db.query('CREATE TABLE t (a int)')";
const DROP = "db.query('DROP TABLE t')";

test.each([
  `export async function up(db) { await ${CREATE} } export async function down(db) { await ${DROP} }`,
  `exports.down = (db) => ${DROP}; exports.up = (db) => ${CREATE}`,
  `module.exports = { async up(db) { await ${CREATE} }, down: (db) => ${DROP} }`,
  `const step = { up: async (db) => { await ${CREATE} }, down: (db) => ${DROP} }; export default step`,
  `export default defineMigration({ up: (db) => ${CREATE} })`,
  `export class M1 { async up(db): Promise<void> { await this.make(db) } make(db) { return ${CREATE} } down(db) { ${DROP} } }`,
  `export const up = (db) => db.transaction(async (db) => { await ${CREATE} })`,
  "export const up = (db) => sql`CREATE TABLE t (a int)`.execute(db)",
  "export const up = (db) => db.execute(sql.raw('CREATE TABLE t (a int)'))",
  "export const up = (db) => db.raw('CREATE TABLE ?? (?? int)', ['t', 'a'])",
  `export async function up(db) { try { await ${CREATE} } catch { await ${DROP} } console.log('DROP TABLE t') }`,
])("only up is read: %s", async (code) => expect(await after(code)).toBe("t(a)"));

test("loops over known lists and imported helpers are followed", async () => {
  const code = `import { NAMES, make } from './shared';
    export async function up(db) {
      for (const name of NAMES) await make(db, name);
      await Promise.all(NAMES.map((name) => name === 'b' && db.query(\`ALTER TABLE \${name} ADD y int\`)));
    }`;
  const shared =
    "export const NAMES = ['a', 'b']; export const make = (db, t) => db.query(`CREATE TABLE ${t} (x int)`)";
  expect(await after(code, { "shared.ts": shared })).toBe("a(x); b(x,y)");
});

test.each(["db.query(`ALTER TABLE t ADD ${more}`)", "db.query(readFileSync('more.sql', 'utf8'))"])(
  "a step that cannot be read leaves its table incomplete: %s",
  async (step) => expect(await after(`export function up(db, more) { ${CREATE}; ${step} }`)).toBe("t(a,…)"),
);

test("a syntax error is named with its line", async () => {
  const { files } = await schemaOfCode({ "1.ts": "export function up(db) {\n  db.query(;\n}" });
  expect(files).toMatchObject([{ line: 2, problem: expect.stringContaining("not valid code") }]);
});
