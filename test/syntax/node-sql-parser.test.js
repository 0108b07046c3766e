import { expectMarks, lint } from "../support/lint.js";
import { byLibpgQuery, byNodeSqlParser } from "../support/parse.js";

describe.each(["mysql", "mariadb", "sqlite", "transactsql", "bigquery", "snowflake", "redshift"])("%s", (dialect) => {
  const parse = (sql) => byNodeSqlParser(sql, dialect);

  test("AND binds more tightly than OR", () => {
    expect(parse("SELECT * FROM t WHERE a = 1 OR b = 2 AND c = 3").where).toMatchObject({
      kind: "or",
      operands: [{ kind: "comparison" }, { kind: "and", bare: true }],
    });
  });

  test("a comma after ON starts another FROM item", () => {
    expect(parse("SELECT * FROM a JOIN b ON a.x = b.x, c").from).toMatchObject([
      { kind: "join" },
      { name: { key: "c" } },
    ]);
  });

  test.each([
    ["a CROSS JOIN b", { type: "cross" }],
    ["a NATURAL JOIN b", { natural: true }],
    ["a LEFT JOIN b ON a.x = b.x", { type: "left" }],
  ])("the keyword in %s is no alias", (from, join) => {
    expect(parse(`SELECT * FROM ${from}`).from).toMatchObject([{ ...join, left: { alias: undefined } }]);
  });

  test("spans are exact", () => {
    const sql = "SELECT 'é' FROM users  u WHERE u.a = 1 AND (b = 2 OR c = 3)";
    const { from, where } = parse(sql);
    const texts = [...from, ...where.operands].map(({ start, end }) => sql.slice(start, end));
    expect(texts).toEqual(["users  u", "u.a = 1", "b = 2 OR c = 3"]);
  });
});

test.each([
  "SELECT DISTINCT a.x AS y, count(*), count(DISTINCT z) FROM s.a GROUP BY a.x HAVING count(*) > 1 ORDER BY y DESC LIMIT 5 OFFSET 2",
  "WITH t (x) AS (SELECT 1) SELECT * FROM t UNION ALL SELECT y FROM u ORDER BY 1",
  "SELECT CASE WHEN a = 1 THEN b ELSE c END, CAST(d AS char), rank() OVER (PARTITION BY e ORDER BY f) FROM t",
  "INSERT INTO t (a, b) VALUES (1, ?), (2, 'x')",
  "INSERT INTO t (a) SELECT x FROM u",
  "UPDATE t SET a = a + 1, b = NULL WHERE c = 1",
  "DELETE FROM t WHERE (a, b) IN (SELECT x, y FROM u)",
])("both adapters agree on %s", (sql) => {
  expect(byNodeSqlParser(sql, "mysql")).toEqual(byLibpgQuery(sql, "mysql"));
});

describe("as the fallback", () => {
  const sql = (depth) => `SELECT ${"(".repeat(depth)}a.x = 1 = 1${")".repeat(depth)} FROM a, «b»`;

  test("it reads what PostgreSQL's grammar rejects", () => expectMarks(sql(2), { dialect: "mysql" }));

  test("it is not given brackets that would take it exponential time", async () => {
    const { findings } = await lint(sql(30), { dialect: "mysql" });
    expect(findings).toMatchObject([
      { rule: "parse-error", message: expect.stringContaining("limit of 10 nested brackets") },
    ]);
  });
});

describe.each([
  ["libpg-query", (sql) => byLibpgQuery(sql, "mysql")],
  ["node-sql-parser", (sql) => byNodeSqlParser(sql, "mysql")],
])("nulls, by %s", (_, parse) => {
  const condition = (text) => parse(`SELECT * FROM t WHERE ${text}`).where;

  test("<> ALL is NOT IN", () => {
    expect(condition("a <> ALL (SELECT b FROM u)")).toMatchObject({
      kind: "not",
      operand: { kind: "in", source: "subquery" },
    });
  });

  test("a CASE with a subject lists what that is matched with", () => {
    const { matches } = condition("CASE a WHEN 1 THEN 2 WHEN (NULL) THEN 3 ELSE 4 END");
    expect(matches.map(({ value }) => value)).toEqual(["1", "null"]);
    expect(condition("CASE WHEN a THEN 2 END").matches).toBeUndefined();
  });
});
