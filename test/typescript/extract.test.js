import { expectMarks, lint, unmarked } from "../support/lint.js";

const check = (code, settings) =>
  expectMarks(code, { filename: "a.ts", sharding: { tables: { t: "k" } }, ...settings });

describe("drivers", () => {
  test.each([
    [
      "pg",
      "pool.query('SELECT * FROM a, «b» WHERE a.x = $1', [x]); client.query({ text: 'SELECT * FROM t WHERE k = $1' })",
    ],
    [
      "postgres.js",
      "sql<Row[]>`SELECT ${sql(columns)} FROM a, «b» WHERE a.x IN ${sql(ids)}`; sql`INSERT INTO t ${sql(row)}`",
    ],
    [
      "postgres.js updates",
      "sql`UPDATE «t» SET ${sql(row, 'a')} WHERE id = ${id}`; sql.begin((tx) => tx`DELETE FROM «t»`)",
    ],
    [
      "slonik",
      "sql.type(Row)`SELECT * FROM a, «b» WHERE a.x = ANY(${sql.array(ids, 'int4')})`; sql.unsafe`SELECT * FROM ${«sql.identifier(['t'])»}`",
    ],
    [
      "pg-promise",
      "db.any('SELECT $1:name FROM a, «b» WHERE a.x IN ($2:csv)'); db.one('SELECT * FROM t WHERE k = ${k} AND x = $<x> AND y = $/y/')",
    ],
    ["pg-promise raw text", "db.any('SELECT * FROM a, b WHERE $1:raw')"],
    [
      "Neon and @vercel/postgres",
      "sql`SELECT * FROM a, «b»`; client.sql`SELECT * FROM «t»`; sql.query('SELECT * FROM t WHERE k = $1')",
    ],
    [
      "mysql2",
      "db.execute('SELECT ?? FROM `a`, «`b`» WHERE a.x = ?'); db.query('INSERT INTO t SET ?', row); db.query('UPDATE «t» SET ? WHERE id = ?')",
    ],
    ["mysql2 bulk rows", "db.query('INSERT INTO «t» (a, b) VALUES ?', [rows])"],
    ["PlanetScale", "conn.execute('SELECT * FROM t WHERE k = :k', { k }); conn.execute('SELECT * FROM «t»')"],
    ["better-sqlite3", "db.prepare('SELECT * FROM t WHERE k = @k').all(); db.exec('DELETE FROM «t»; DELETE FROM «t»')"],
    ["bun:sqlite and node:sqlite", "db.query('SELECT * FROM t WHERE k = $k'); db.run('DELETE FROM «t» WHERE id = ?1')"],
    ["D1", "env.DB.prepare('SELECT * FROM a, «b» WHERE a.x = ?1').bind(x)"],
    [
      "Prisma",
      "prisma.$queryRaw<Row[]>`SELECT * FROM «t» WHERE id IN (${Prisma.join(ids)}) ${Prisma.empty}`; prisma.$executeRawUnsafe('DELETE FROM «t»')",
    ],
    [
      "Drizzle",
      "import { users, posts } from './schema'; db.execute(sql`SELECT * FROM ${users}, ${posts} WHERE ${users.id} = ${posts.userId}`); db.execute(sql`SELECT * FROM ${users}, «${posts}»`)",
    ],
    [
      "Kysely",
      "sql<Row>`SELECT * FROM ${sql.table('t')} WHERE ${sql.ref('t.k')} = ${sql.lit(1)}`.execute(db); sql`SELECT * FROM «t» WHERE x = ${sql.val(x)}`",
    ],
    [
      "Knex",
      "knex.raw('SELECT * FROM t WHERE :column: = :value'); knex.raw('SELECT * FROM ?? AS a, «b» WHERE a.x = ?')",
    ],
    [
      "Sequelize",
      "sequelize.query('SELECT * FROM t WHERE k IN (:keys) AND x = $x'); sequelize.query('SELECT * FROM «t»')",
    ],
    ["TypeORM", "class A { @Inject() m; f() { return this.m.query('SELECT * FROM «t» WHERE id IN (:...ids)'); } }"],
    ["TypeORM's tag", "source.sql`SELECT * FROM ${() => '«t»'} WHERE id IN (${() => ids})`"],
    ["pg-promise's open values", "db.any('SELECT * FROM t WHERE k = $1# AND x = $2:value')"],
    [
      "pg-format",
      "db.query(format('SELECT %I FROM «t» WHERE id = %L', column, id)); db.query(format('INSERT INTO t (k) VALUES %L', rows))",
    ],
    ["Knex's definitions", "import 'pg'; knex.raw('DROP TABLE ??'); db.execute(sql.raw('SELECT * FROM «t»'))"],
    ["an unknown wrapper", "run(`SELECT a.x FROM a, «b» WHERE a.y = ${y}`); const q = /* sql */ 'Select x from «t»'"],
  ])("%s", (_, code) => check(code));

  test("wrappers can be named", async () => {
    const code = "ask`Select x from «t»`; fetchAll('Select x from «t»')";
    expect((await lint(unmarked(code), { filename: "a.ts" })).summary.statements).toBe(0);
    await check(code, { embedded: { tags: ["ask"], functions: ["fetchAll"] } });
  });
});

test.each(["ts", "tsx", "mts", "cts", "js", "jsx", "mjs", "cjs"])("a .%s file is read", (extension) =>
  check(`const rows = db.query("SELECT * FROM a, «b»");${extension.endsWith("x") ? "<p>{rows}</p>" : ""}`, {
    filename: `a.${extension}`,
  }),
);

describe("known holes are inlined", () => {
  test.each([
    "const FROM = 'FROM a, «b»'; db.query(`SELECT * ${FROM}`); db.query(`SELECT a.x ${FROM}`)",
    "const JOIN = 'a.x = b.x'; db.query(`SELECT * FROM a, b WHERE ${JOIN}`)",
    "const filter = sql`a.y = 1`; sql`SELECT * FROM a, «b» WHERE ${filter}`",
    "sql`SELECT * FROM «t» WHERE true ${k ? sql`AND k = ${k}` : sql``}`",
    "sql`SELECT * FROM t WHERE ${k ? sql`k = ${k}` : sql`k = 0`}`",
    "db.query('SELECT * FROM a, ' + '«b» WHERE a.x = ' + x)",
    "db.query(['SELECT * FROM a,', '«b»'].join(' '))",
    "db.query(`SELECT a.x FROM a ${deep ? 'JOIN b ON b.x = a.x' : ''} WHERE true ${deep ? 'AND b.y = 1' : ''}`)",
  ])("%s", (code) => check(code));
});

describe("an unknown hole silences only what it could mend", () => {
  test.each([
    "(where) => db.query(`SELECT * FROM t, b WHERE ${where}`)",
    "(tail) => db.query(`SELECT * FROM t, b WHERE t.x = 1 ${tail}`)",
    "(tail) => db.query(`SELECT * FROM t, b WHERE 1=1${tail}${tail}`)",
    "(tail) => db.query(`SELECT * FROM t, b WHERE t.x = ?${tail} LIMIT 1`)",
    "(tail) => db.query(`SELECT * FROM t, b WHERE t.x = $1${tail}`)",
    "(tail) => db.query(`SELECT * FROM t, b WHERE t.x = :x${tail}`)",
    "(n) => db.query(`SELECT * FROM «t» WHERE x IN ($${n}, :p${n}, ?${n}, 1)`)",
    "(returning) => db.query(`INSERT INTO «t» (x) VALUES (1) ON CONFLICT DO NOTHING ${returning}`)",
    "(cte) => db.query(`${cte} SELECT * FROM memos, «teams»`); (cte) => db.query(`${cte} SELECT * FROM memos, params, me`)",
    "(joins) => db.query(`SELECT j.x FROM t ${joins}`)",
    "(list, order, n) => db.query(`SELECT ${list} FROM a, «b» ORDER BY ${order} LIMIT ${n}`)",
    "(x) => db.query(`SELECT * FROM a, «b» WHERE a.x = ${x} AND a.y LIKE '%${x}%'`)",
    "(where) => db.query(`SELECT * FROM a, «b» WHERE a.x IN (SELECT x FROM c WHERE ${where})`)",
    "(more, first) => db.query(`SELECT * FROM «t», json_to_recordset($1) AS x (a int, ${more}) ORDER BY ${first} a`)",
    "(tail) => db.query('SELECT * FROM t, b' + tail + ' ORDER BY 1')",
    "(year) => db.query(`SELECT * FROM «t», «log_${year}»`)",
    "export const head = sql`SELECT c.id, c.name`",
    "const head = Prisma.raw('SELECT * FROM t'); export const all = (where) => prisma.$queryRaw`${head} WHERE ${where}`",
    "import { column } from './b'; db.query(`SELECT * FROM a, b WHERE a.x = ${column}`)",
    "let q = 'SELECT * FROM t, b WHERE 1 = 1'; q += more; db.query(q)",
    "const parts = ['SELECT * FROM t, b']; parts.push(where); db.query(parts.join(' '))",
  ])("%s", (code) => check(code));
});

test.each([
  "export const granted = sql`SELECT 1 FROM g WHERE g.doc = d.id`",
  "qb.addSelect('SELECT count(*) FROM g WHERE g.doc = d.id', 'n').whereExists(knex.raw('SELECT 1 FROM g WHERE g.doc = d.id'))",
  "export const wrong = sql`SELECT «d.id» FROM g`",
  "await sql`SELECT 1 FROM g WHERE g.doc = «d.id»`; db.all('select 1 from g where «d.id» = 1')",
])("only what may be a subquery may read an outer row: %s", (code) => check(code));

describe("positions are exact", () => {
  test.each([
    String.raw`db.query('SELECT \'\u00e9\x41\u{1F600}\'\n\tFROM a, «b»')`,
    "sql`SELECT ${long.expression(1, 2)} AS x,\r\n '😀' FROM a,\r\n «b»`",
    "db.query('SELECT * \\\n FROM a, «b»')",
    "// é😀\nsql`SELECT * FROM \\`a\\`, «\\`b\\`»`",
  ])("%j", (code) => check(code));
});

test.each([
  "const label = 'Select items from cart, wishlist'",
  "const help = 'update your profile and set a password'",
  "console.log('SELECT * FROM a, b')",
  "throw new Error(`DELETE FROM t failed: ${cause}`)",
  "const fragment = sql`AND a.x = b.x`",
  "expect(made).toBe('SELECT * FROM a, b' + ' WHERE a.x = 1')",
  "const sum = 1 + 1",
])("%s holds no statement", async (code) => {
  expect(await lint(code, { filename: "a.ts" })).toMatchObject({ findings: [], summary: { statements: 0 } });
});

test("SQL for another engine raises nothing, and is counted", async () => {
  const { findings, summary } = await lint("clickhouse.query({ query: 'SELECT * FROM a, b' })", { filename: "a.ts" });
  expect({ findings, summary }).toMatchObject({ findings: [], summary: { statements: 1, analyzed: 0 } });
});

test.each(["function broken( {", "const a = 1; ±"])("a file that starts with %s gives what can be read", (start) =>
  check(start + " sql`SELECT * FROM a, «b» WHERE a.x = ${x}`; db.query('DELETE FROM «t»')"),
);

test.each([
  ["brackets", "(".repeat(100_000) + "1" + ")".repeat(100_000)],
  ["calls", "a" + ".b()".repeat(10_000)],
])("so does one whose %s are too deep for a tree", (_, code) => check(code + ";\nsql`SELECT * FROM a, «b»`"));

test("each file's imports choose its dialect", async () => {
  const code = (driver) => `import db from '${driver}'; db.query('SELECT U.x FROM users "U"')`;
  const files = { "package.json": { dependencies: { pg: "8" } } };
  const rulesWith = async (driver) =>
    (await lint(code(driver), { filename: "a.ts", files })).findings.map(({ rule }) => rule);
  expect(await rulesWith("better-sqlite3")).toEqual([]);
  expect(await rulesWith("./database")).toEqual(["unknown-table"]);
});
