import fc from "fast-check";
import { likenessOf } from "../../src/typescript/likeness.ts";
import { mayHoldSql } from "../../src/typescript/prefilter.ts";
import { expectMarks, lint } from "../support/lint.js";

const check = (code, settings) => expectMarks(code, { filename: "a.ts", ...settings });
const summaryOf = async (code, settings) => (await lint(code, { filename: "a.ts", ...settings })).summary;

test("the pre-filter drops no generated statement", () => {
  const one = (...options) => fc.constantFrom(...options);
  const table = one("orders", "orders o", "orders AS o", "shop.orders AS o", '"Orders" o', "${table}");
  const tables = fc.array(table, { minLength: 1, maxLength: 4 }).map((all) => all.join(", "));
  const words = (...parts) => fc.tuple(...parts.map((part) => (typeof part === "string" ? one(part) : part)));
  const statement = fc.oneof(
    words("SELECT", one("*", "DISTINCT a", "(a)", "/* c */ 1"), "FROM", tables),
    words("UPDATE", one("", "OR IGNORE", "LOW_PRIORITY IGNORE", "ONLY"), tables, "SET a = 1"),
    words("DELETE", one("", "o", "o.*", "o, u", "QUICK IGNORE o.*, u.*"), "FROM", tables),
    words(
      one("INSERT", "REPLACE"),
      one("INTO", "IGNORE INTO", ""),
      "orders",
      one("VALUES (1)", "SELECT 1", "SET a = 1"),
    ),
    words("MERGE INTO", table, "USING u ON true WHEN MATCHED THEN DELETE"),
    words(one("CREATE", "CREATE OR REPLACE TEMP"), "VIEW v AS SELECT 1"),
  );
  const before = one(
    "",
    "EXPLAIN ANALYZE",
    "EXPLAIN (COSTS OFF)",
    "TRUNCATE t;",
    "LOCK t;",
    "/* c */",
    "WITH x AS (TABLE t)",
    "${cte}",
  );
  const layout = fc.record({ gap: one(" ", "\n  ", "\\n", "\t"), isLower: fc.boolean() });
  const property = fc.property(before, statement, layout, (lead, parts, { gap, isLower }) => {
    const sql = [lead, ...parts].join(" ").trim().replace(/ +/g, " ");
    const written = (isLower ? sql.toLowerCase() : sql).replaceAll(" ", gap);
    expect(likenessOf(sql.replace(/\$\{\w+\}/g, "\uFFFC"), "marked")).toBe("statement");
    expect(mayHoldSql(`store.run(\`${written}\`)`, { tags: [], functions: [] })).toBe(true);
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test.each([
  "db.query('LOCK TABLE a; DELETE FROM a USING «b»')",
  "run(`TRUNCATE c; INSERT INTO c SELECT a.x FROM a, «b» WHERE a.y = 1`)",
  "db.query('EXPLAIN ANALYZE DELETE FROM a USING «b»')",
  "db.query('UPDATE a AS x, «b AS y» SET x.n = 1')",
])("a script is read whatever it starts with: %s", (code) => check(code));

describe("the subqueries of a fragment are read", () => {
  test.each([
    "qb.andWhere('EXISTS (SELECT 1 FROM s, «t» WHERE s.memo = m.id AND t.active)')",
    "qb.andWhere('EXISTS (SELECT 1 FROM s, t WHERE s.memo = m.id AND t.id = m.team)')",
    "export const cte = `shared AS (SELECT s.id FROM s, «t» WHERE s.live)`",
    "export const count = sql`(SELECT count(*) FROM s, «t») > ${least}`",
  ])("%s", (code) => check(code));

  test("once, where the statement is seen", async () => {
    const code = "const has = 'EXISTS (SELECT 1 FROM s WHERE s.m = m.id)'; db.query(`SELECT * FROM m WHERE ${has}`)";
    expect(await summaryOf(code)).toMatchObject({ statements: 1, analyzed: 1 });
  });
});

test.each([
  ["export const run = (sql) => pool.query(sql)", 1],
  ["await db.exec(readFileSync('a.sql', 'utf8'))", 1],
  ["(text) => db.query(`${text}`)", 1],
  ["export const run = (query) => request.query(query)", 0],
  ["(n) => pool.query({}, [n + 1, `${n}%`])", 0],
  ["export const run = (command) => client.execute(command)", 0],
])("what a driver is given is counted: %s", async (code, statements) =>
  expect(await summaryOf(code)).toMatchObject({ statements, analyzed: 0, warnings: 0 }),
);

test.each([
  ["pool.query('SELECT id, FROM t')", { dialect: "postgresql" }, ["parse-error"]],
  ["pool.query('SELCT id FROM t')", { dialect: "postgresql" }, ["parse-error"]],
  ["pool.query('SELECT id FROM t WHERE')", {}, []],
  ["(x) => pool.query(`SELECT id, FROM t WHERE ${x}`)", { dialect: "postgresql" }, []],
  ["isValid('SELECT id, FROM t WHERE a = 1')", { dialect: "postgresql" }, []],
  ["pool.query('SELECT id, FROM t')", { dialect: "postgresql", filename: "a.test.ts" }, []],
])("a syntax error in %s under %j gives %j", async (code, settings, rules) => {
  const { findings, summary } = await lint(code, { filename: "a.ts", ...settings });
  expect({ rules: findings.map(({ rule }) => rule), ...summary }).toMatchObject({ rules, statements: 1, analyzed: 0 });
});

test("in a test, only what reaches a driver is SQL", () =>
  check("translate('SELECT x.y FROM a, b'); await pool.query('SELECT * FROM a, «b»')", { filename: "a.test.ts" }));

test("another engine is told by what runs the string, and not by the file's other imports", async () => {
  const head = "import { pool } from './pool'; import { store } from './clickhouse';";
  await check(`${head} pool.query('SELECT * FROM a, «b»')`);
  expect(await summaryOf(`${head} store.query('SELECT * FROM a, b')`)).toMatchObject({ analyzed: 0, errors: 0 });
});

test.each([
  [
    "a.vue",
    "<template><p>it's {{ n }}</p></template>\n<script setup lang=\"ts\">\nconst n: N = db.query('SELECT * FROM a, «b»')\n</script>",
  ],
  [
    "a.svelte",
    "<!-- <script>db.query('SELECT * FROM c, d')</script> -->\n<script>sql`SELECT * FROM a, «b»`</script><p>`</p>",
  ],
  ["a.astro", "---\nif (!user) return redirect();\nawait sql`SELECT * FROM a, «b»`;\n---\n<p>SELECT * FROM c, d</p>"],
])("the scripts of %s are read", (filename, text) => check(text, { filename }));
