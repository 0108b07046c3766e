import { sqllint } from "../support/command.js";
import { expectMarks, lint } from "../support/lint.js";
import { project } from "../support/project.js";

const KEYS = { sharding: { keys: ["k"] } };
const rulesOf = async (text, settings) => (await lint(text, settings)).findings.map(({ rule }) => rule);

describe("a dialect's own reading", () => {
  test.each([
    ["mysql", 'SELECT 1 FROM a, «b» WHERE a.x IN ("p", "q") AND a.y LIKE CONCAT("%", "r") AND "s" = a.z'],
    ["mysql", 'SELECT a.x "n", a.y AS "m" FROM a, «b» WHERE a.x = _utf8mb4"1"'],
    ["mysql", 'SELECT 1 FROM "a", "b" WHERE "x" = b.y'],
    ["mysql", 'INSERT INTO c ("x") SELECT 1 FROM a JOIN b USING ("id")'],
    ["mysql", "SELECT 1 FROM a, b WHERE a.x = 5--1 AND a.y = b.y"],
    ["mysql", "SELECT x--y AS z FROM a, «b» --it's a note\n--1. another"],
    ["sqlite", "SELECT 1 FROM a, «b» WHERE a.x = 5--1 AND a.y = b.y"],
    ["sqlite", "SELECT 1 FROM a, b JOIN c USING (x) WHERE b.y = c.y"],
    ["sqlite", "SELECT 1 FROM a, b NATURAL JOIN c WHERE b.y = c.y ORDER BY 1, 2"],
    ["sqlite", "SELECT 1 FROM a JOIN b ON session_user = a.name"],
    ["postgresql", "SELECT 1 FROM a JOIN «b» ON session_user = a.name"],
    ["mariadb", "DELETE FROM a.* USING a JOIN b ON a.x = b.x, «c»"],
    ["mariadb", "SELECT b.y FROM { OJ a LEFT JOIN b ON a.x = b.x }, «c» LIMIT 1 ROWS EXAMINED 100"],
    [undefined, "SELECT a.v <#> $1 AS gap FROM a, «b»"],
    [undefined, "CREATE TABLE c (x int COMMENT 'it\\'s');\nSELECT 1 FROM a, «b»;\nSELECT 'it\\'s'"],
    [undefined, "SELECT 'the users\\' names',\n'a\\''\nFROM a, «b»"],
    [undefined, "SELECT replace(a.x, '\\', '/'), 'C:\\' -- it's a path\nFROM a, «b» WHERE a.y LIKE 'p' ESCAPE '\\'"],
    [undefined, "SELECT %2$I FROM a, «b» WHERE a.x = %1$L AND a.y IN (${ids:csv})"],
    [undefined, "SELECT 1 FROM a, b WHERE a.x = ${column}"],
  ])("%s: %j", (dialect, sql) => expectMarks(sql, { dialect }));

  test.each([
    ["k == 1", []],
    ["k <=> 1", []],
    ["x = 2 AND (k <=> 1)", []],
    ["k = 1 && x", []],
    ["k <=> $1 < 0.5", ["missing-shard-key"]],
    ["k && $1", ["missing-shard-key"]],
  ])("with no dialect, WHERE %s", async (condition, rules) =>
    expect(await rulesOf(`SELECT 1 FROM a WHERE ${condition}`, KEYS)).toEqual(rules),
  );

  test("a typographic quote is named, unless it is in a string, a comment or an alias", async () => {
    for (const value of ["‘open’", "‘a.b’", "“two words”", "‘%é%’", "‘é’"]) {
      const { findings } = await lint(`SELECT 1 FROM a WHERE x IN (${value})`);
      expect(findings).toMatchObject([{ rule: "parse-error", message: expect.stringContaining("typographic quote") }]);
    }
    await expectMarks("SELECT '‘x’' AS “Total” -- it’s\nFROM a, «b»");
  });
});

describe("missing semicolons", () => {
  test.each([
    "SET search_path = app",
    "PRAGMA foreign_keys = ON",
    "USE shop",
    "ALTER TABLE t\nADD c int,\nDROP INDEX i",
    "CREATE INDEX i ON t (c)",
    "GRANT\nSELECT,\nUPDATE ON t TO r",
    "START TRANSACTION",
    "BEGIN",
    "ALTER DEFAULT PRIVILEGES\n\nGRANT SELECT ON TABLES TO r",
    "CREATE VIEW v AS\nWITH w AS (SELECT 1)\nSELECT * FROM w",
    "SELECT name",
    "SELECT 1\nUNION ALL\nSELECT 2",
    "INSERT INTO t (c)\nSELECT 1",
    "INSERT INTO t VALUES (1) ON CONFLICT (c) DO\nUPDATE SET c = 2",
    "WITH w AS (SELECT 1)\nINSERT INTO t\nSELECT * FROM w",
    "UPDATE t\n\nSET c = 1",
    "CREATE VIEW v AS\nSELECT 1",
    "EXPLAIN ANALYZE\nSELECT 1",
    "CREATE FUNCTION f() RETURNS int AS $$ SELECT 1 $$ LANGUAGE sql",
  ])("after %j", async (first) => {
    const { findings, summary } = await lint(`${first}\nSELECT * FROM a, b\n\nDELETE FROM c USING d`);
    expect(findings.map(({ rule }) => rule)).toEqual(["cartesian-product", "cartesian-product"]);
    expect(summary).toMatchObject({ statements: 3, analyzed: 3 });
  });

  test("a trigger's body stays its own", () =>
    expectMarks("CREATE TRIGGER t AFTER\nINSERT ON c FOR EACH ROW\nUPDATE a, «b» SET a.x = NEW.x", {
      dialect: "mysql",
    }));
});

test.each([
  ["shop=#", "shop=# SELECT *\nshop-# FROM a, b;\n it's \n(1 row)\n\nshop=# SELECT * FROM c, d;\n(0 rows)"],
  ["mysql>", "mysql> SELECT *\n    -> FROM a, b;\nEmpty (0.00 sec)\nmysql> SELECT 1;\nSELECT * FROM c, d;"],
])("the prompt %s is named, and the queries after it are linted", async (prompt, text) => {
  const { findings } = await lint(text);
  expect(findings.map(({ rule }) => rule)).toEqual(Array(2).fill(["parse-error", "cartesian-product"]).flat());
  expect(findings[0].message).toContain(`"${prompt}" is a client's prompt`);
});

describe("EXECUTE", () => {
  test.each([
    "EXECUTE 'SELECT 1 FROM a, «b» WHERE a.x = ''it''''s'' AND a.y = $1' INTO n USING m",
    "EXECUTE E'SELECT 1\\nFROM a, «b» WHERE a.x = \\'p\\''",
    "EXECUTE format('CREATE VIEW %I AS SELECT a.x %% 2 FROM a, «b» WHERE a.x = %L', v, w)",
    "EXECUTE format($q$SELECT 1 FROM a, b WHERE a.x = %2$I$q$, v, w)",
    "EXECUTE format('SELECT 1 FROM a, b %s', clause)",
    "EXECUTE format('CREATE POLICY %I ON a USING (x IN (SELECT 1 FROM b, «c»))', p)",
    "EXECUTE 'SELECT 1 FROM a, «b» WHERE a.x = ' || quote_literal(v) || ' LIMIT 1'",
    "EXECUTE 'SELECT 1 FROM a, b WHERE a.x = ' || v",
    "q := format('SELECT 1 FROM a, «b» WHERE a.x = %L', v); EXECUTE q",
    "FOR r IN EXECUTE 'SELECT 1 FROM a, «b»' LOOP NULL; END LOOP",
    "EXECUTE format('ALTER TABLE %I ENABLE ROW LEVEL SECURITY', t)",
  ])("%s", (sql) => expectMarks(`DO $$ BEGIN ${sql}; END $$`, { dialect: "postgresql" }));

  test("MySQL's PREPARE", () => expectMarks("PREPARE s FROM 'SELECT 1 FROM a, «b»'", { dialect: "mysql" }));

  test.each(["EXECUTE q", "EXECUTE format(q, 1)", "EXECUTE 'SELECT (' || q", "EXECUTE 'SELECT 1; ' || q"])(
    "%s is counted as not analysed",
    async (sql) => expect((await lint(`DO $$ BEGIN ${sql}; END $$`)).summary.analyzed).toBe(0),
  );
});

describe("holes", () => {
  test.each([
    "SELECT sum(a.x) OVER (${w}), sum(a.x) OVER ${w} FROM a, «b»",
    "SELECT sum(a.x) OVER (${p} ORDER BY a.y ${d} ROWS ${n} PRECEDING) FROM a, «b»",
    "SELECT sum(a.x) OVER w FROM a, «b» WINDOW w AS (PARTITION BY ${c} ${o})",
    "SELECT CASE ${arms} END, CASE a.x ${arms} ELSE 0 END, CASE ${x} ${arms} END FROM a, «b»",
    "SELECT CASE WHEN a.x ${test} THEN 1 ${more} WHEN a.y THEN 2 ${rest} END FROM a, «b»",
    "SELECT 1 FROM a, b WHERE a.x = CASE ${arms} END",
    "UPDATE a SET x = CASE id ${arms} END FROM «b»",
    "SELECT a.*, b.* ${p} ${q} ${r} FROM a, «b»",
    "CREATE VIEW ${name} AS SELECT 1 FROM a, «b»",
  ])("%s", (sql) => expectMarks(sql));

  test.each([
    "${cte} SELECT 1 FROM a, «b»",
    "${cte} ${more} DELETE FROM a USING «b»",
    "${cte}, w AS (SELECT 1 FROM a, «b») SELECT * FROM w",
  ])("%s, with a schema", (sql) => expectMarks(sql, { schema: "CREATE TABLE a (x int); CREATE TABLE b (x int)" }));

  test("one at the start may define any table", async () =>
    expect(await rulesOf("${cte} SELECT 1 FROM a", KEYS)).toEqual([]));

  test("one that is a whole statement is counted", async () =>
    expect((await lint("${a}; SELECT 1 FROM a, b")).summary).toMatchObject({ statements: 2, analyzed: 1, errors: 1 }));

  test("pg-promise's braces in a plain string are values", () =>
    expectMarks('db.any("SELECT 1 FROM ${t~} t, «b» WHERE b.x = ${x} AND b.y IN (${ y.z:csv })", o)', {
      filename: "q.ts",
    }));
});

test("a trigger's transition tables are not counted as missing from the schema", () => {
  const cwd = project({
    "schema.sql": "CREATE TABLE a (x int)",
    "q.sql": `CREATE FUNCTION f() RETURNS trigger AS $$ BEGIN INSERT INTO log SELECT * FROM added; END $$ LANGUAGE plpgsql;
      CREATE TRIGGER t AFTER UPDATE ON a REFERENCING OLD TABLE gone NEW TABLE AS added EXECUTE FUNCTION f()`,
  });
  const { stdout } = sqllint(cwd, ["q.sql"]);
  expect(stdout).toContain("log");
  expect(stdout).not.toContain("added");
});

test.each([
  "TRUNCATE c; INSERT INTO c SELECT 1 FROM a, «b»",
  "LOCK TABLE a; DELETE FROM a USING «b»",
  "COPY (SELECT 1 FROM a, «b») TO STDOUT WITH CSV",
  "DECLARE c NO SCROLL CURSOR WITH HOLD FOR SELECT 1 FROM a, «b»",
  "EXPLAIN QUERY PLAN SELECT 1 FROM a, «b»",
  "EXPLAIN FORMAT=JSON UPDATE a, «b» SET a.x = 1",
  "# report\nSELECT 1 FROM a, «b»",
  "INSERT c SELECT 1 FROM a, «b»",
])("the query in %j is analysed", (sql) => expectMarks(sql));
