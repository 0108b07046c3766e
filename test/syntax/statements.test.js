import { expectMarks, lint } from "../support/lint.js";

// Each statement has a cartesian product, so that a wrong tree shows as well as a rejected one.
const STATEMENTS = {
  postgresql: [
    "SELECT DISTINCT ON (a.x) a.j ? 'k', a.j ?| array['k'], a.t::timestamptz AT TIME ZONE 'utc' FROM a, «b» FOR UPDATE SKIP LOCKED",
    "WITH gone AS (DELETE FROM a USING «b» RETURNING a.id) SELECT count(*) FILTER (WHERE id > 0) FROM gone",
    "SELECT a.list[1:2], E'it\\'s', $x$ ; $x$ FROM ONLY a, «b» FETCH FIRST 5 ROWS ONLY",
    "EXPLAIN (ANALYZE, BUFFERS) SELECT * FROM a, «b»",
    "CREATE MATERIALIZED VIEW v AS SELECT a.x FROM a, «b» WITH NO DATA",
    "COPY (SELECT * FROM a, «b») TO STDOUT",
    "(TABLE c) EXCEPT (SELECT * FROM a, «b»)",
    "PREPARE delete (int) AS SELECT * FROM a, «b»",
  ],
  mysql: [
    'SELECT SQL_CALC_FOUND_ROWS a.x DIV 2, a.y MOD ?, "text" FROM a USE INDEX (i), «b» LOCK IN SHARE MODE',
    "SELECT GROUP_CONCAT(DISTINCT a.x ORDER BY a.y SEPARATOR ',') FROM a, «b» WHERE a.t > NOW() - INTERVAL ? DAY",
    "SELECT * FROM a, «b» WHERE MATCH (a.t) AGAINST (? IN BOOLEAN MODE) && a.x REGEXP 'it\\'s'",
    "INSERT IGNORE c SELECT a.x FROM a, «b» ON DUPLICATE KEY UPDATE x = VALUES(x)",
    "INSERT c VALUES ? ON DUPLICATE KEY UPDATE x = COALESCE(x, VALUES(x)), y = IFNULL(VALUES(y), (SELECT 1 FROM a, «b»))",
    "REPLACE INTO c SET x = (SELECT max(a.x) FROM a, «b»)",
    "DELETE FROM c WHERE x IN (SELECT CAST(a.x AS UNSIGNED) FROM a, «b») ORDER BY x LIMIT 1",
  ],
  sqlite: [
    "SELECT count(*) AS count FROM [a], «`b`» WHERE a.x IS NOT ?1 AND a.y GLOB $g LIMIT ?",
    "SELECT * FROM a INDEXED BY i, «b» WHERE a MATCH ? ORDER BY rank",
    "SELECT * FROM a, «match» WHERE a.t MATCH :query",
    "INSERT OR REPLACE INTO c SELECT a.x FROM a, «b» WHERE true ON CONFLICT (x) DO NOTHING RETURNING x",
    "UPDATE a SET x = b.x FROM «b»",
  ],
  transactsql: [
    "SELECT TOP (5) [a].[x], CONVERT(varchar(10), a.t, 120) FROM dbo.a WITH (NOLOCK), «#b» WHERE a.x = @x OPTION (RECOMPILE)",
    "SELECT * FROM a CROSS APPLY (SELECT * FROM c WHERE c.x = a.x) t, «b»",
    "UPDATE a SET x = 1 OUTPUT inserted.x FROM a, «b»",
    "SELECT @xml.value('.', 'int') FROM a INNER MERGE JOIN c ON c.x = a.x, «b»",
  ],
  bigquery: [
    "SELECT * EXCEPT (x), SAFE_CAST(a.y AS INT64) FROM `p-1.d.a` a, UNNEST(a.tags) t, «d.b» QUALIFY ROW_NUMBER() OVER (ORDER BY a.y) = 1",
  ],
  snowflake: ["SELECT a.v:name.first::string FROM a, LATERAL FLATTEN(input => a.v) f, «b» WHERE a.t ILIKE 'x'"],
  redshift: ["SELECT TOP 5 DATEADD(day, 1, a.t) FROM a, «b»"],
};

describe.each(Object.entries(STATEMENTS))("%s", (dialect, statements) => {
  test.each(statements)("%s", (sql) => expectMarks(sql, { dialect }));
});

test.each([
  "?",
  "?1",
  "$1",
  ":name",
  "@name",
  "$name",
  "%s",
  "%(name)s",
  "$(name)",
  "{{name}}",
  "sqlc.arg(name)",
  ":name!",
])("%s is a value, and never a column", (placeholder) =>
  expectMarks(`SELECT * FROM a, «b» WHERE a.x = ${placeholder}`),
);

describe("scripts", () => {
  test.each([
    [
      "postgresql",
      "\\set ON_ERROR_STOP on\n\\connect app\nSELECT * FROM a, «b» WHERE a.x = :'v' \\gset\nSELECT * FROM c, «d»",
    ],
    ["postgresql", "COPY a (x) FROM stdin;\nit's; SELECT * FROM a, b;\n\\.\nSELECT * FROM a, «b»;"],
    ["postgresql", "/* outer /* inner; */ SELECT * FROM a, b; */ SELECT $$;$$ FROM a, «b»"],
    ["postgresql", "CREATE FUNCTION f() RETURNS int BEGIN ATOMIC SELECT 1 FROM a, «b»; END; SELECT * FROM c, «d»"],
    ["postgresql", "CREATE FUNCTION f() RETURNS int LANGUAGE plv8 AS $$ select(a, b) $$; SELECT * FROM c, «d»"],
    [
      "mysql",
      "DELIMITER //\nCREATE PROCEDURE p(n int) BEGIN IF n THEN SELECT * FROM a, «b» WHERE a.x = n; END IF; END//\nDELIMITER ;\nSELECT * FROM c, «d»;",
    ],
    ["mysql", "# it's a comment\n/*!40101 SET NAMES utf8 */;\n/*!50001 CREATE VIEW v AS SELECT 1 FROM a, «b» */;"],
    ["mariadb", "/*M!999999\\- enable the sandbox mode */\nSELECT * FROM a, «b» /*!999999 WHERE a.x = b.x */"],
    ["mariadb", "SELECT * FROM a, «b» /*!80000 WHERE a.x = b.x */; SELECT * FROM a, b /*M!100100 WHERE a.x = b.x */"],
    ["mysql", "SELECT * FROM a, b /*!80000 WHERE a.x = b.x */"],
    [
      "mysql",
      "/*!50001 CREATE */ /*!50001 VIEW v AS select 1 from (a join b) */; CREATE VIEW w AS SELECT 1 FROM a JOIN «b»",
    ],
    [
      "transactsql",
      "DECLARE @n int\nSELECT * FROM a, «b»\nSELECT * FROM c, «d»\nGO\nIF @n = 1 BEGIN DELETE a FROM a, «b» END\ngo 2",
    ],
    [
      "sqlite",
      ".mode csv\nCREATE TRIGGER t AFTER INSERT ON c BEGIN SELECT 1 FROM a, «b»; SELECT 2; END; SELECT * FROM c, «d»",
    ],
    [
      "postgresql",
      "/* @name Find */\nSELECT * FROM a, «b» WHERE a.x IN :ids;\n-- name: Get :one\nSELECT sqlc.embed(c) FROM c, «d»;",
    ],
    [undefined, "{{ config(post_hook='analyze {{ this }}') }}\nSELECT * FROM {{ ref('a') }} a, «b» WHERE a.x = 1"],
    [
      undefined,
      "SELECT * FROM a, b WHERE a.x = 1 {% if joined %} AND a.y = b.y {% endif %}; SELECT * FROM ${schema}.c, «d»",
    ],
  ])("%s: %j", (dialect, sql) => expectMarks(sql, { dialect }));

  test("a statement that cannot be read hides no other, and is counted", async () => {
    const { findings, summary } = await lint("SELECT (1; SELECT * FROM a, b; SELECT FROM WHERE; SELECT * FROM c, d");
    expect(findings.map(({ rule }) => rule)).toEqual([
      "parse-error",
      "cartesian-product",
      "parse-error",
      "cartesian-product",
    ]);
    expect(summary).toMatchObject({ statements: 4, analyzed: 2 });
  });

  test.each(["/* ", "/* /* */ ", "{{ "])("%j, never closed, is counted as not analysed", async (opener) => {
    expect((await lint(`SELECT * FROM a, b; ${opener.repeat(20_000)} x`)).summary).toMatchObject({
      statements: 2,
      analyzed: 1,
      errors: 1,
    });
  });

  test("the rows of a bulk INSERT are still read where they hold a query", () =>
    expectMarks("INSERT INTO c VALUES (1), (2), (3), (4), ((SELECT 1 FROM a, «b»)), (6)"));
});
