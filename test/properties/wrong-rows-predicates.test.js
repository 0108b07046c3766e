import { createRequire } from "node:module";
import fc from "fast-check";
import { lintFile } from "../../src/linter/lint-file.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { project } from "../support/project.js";

const { Database } = await createRequire(import.meta.url)("sql.js")();

const SCHEMA = `
  CREATE TABLE t (id int PRIMARY KEY, a int, b int NOT NULL, c int NOT NULL);
  CREATE TABLE u (id int PRIMARY KEY, d int NOT NULL);`;
/** Every combination of values is there, so a query that can go wrong does. */
const ROWS = ["NULL", 2, 3, 4].flatMap((a) => [2, 3, 4].flatMap((b) => [2, 3, 4].map((c) => [a, b, c])));

const database = new Database();
database.run(`${SCHEMA}
  INSERT INTO t VALUES ${ROWS.map((row, id) => `(${id}, ${row})`)};
  INSERT INTO u VALUES (2, 2), (3, 3);`);
afterAll(() => database.close());

const rowsOf = (sql) => (database.exec(sql)[0]?.values ?? []).map(String).sort();
const oneOf = fc.constantFrom;
const sample = (arbitrary) => [...new Set(fc.sample(arbitrary, { seed: 14, numRuns: 150 }))];

/** Each statement, with what the rule's quick fix makes of it if it is reported. */
async function judged(rule, statements) {
  const cwd = project({ ".sqllintrc": { dialect: "sqlite" }, "schema.sql": SCHEMA });
  const { result } = await lintFile(`${cwd}/a.sql`, new Workspace({ cwd }), () => statements.join(";\n"));
  expect(result.analyzed).toBe(statements.length);
  const apply = (sql, { start, end, text }) => sql.slice(0, start.column - 1) + text + sql.slice(end.column - 1);
  return statements.map((sql, index) => {
    const finding = result.findings.find((each) => each.rule === rule && each.line === index + 1);
    return { sql, repaired: finding?.fix.edits.toSorted((x, y) => y.start.column - x.start.column).reduce(apply, sql) };
  });
}

async function expectRepairsToChangeRows(rule, statements) {
  const all = await judged(rule, statements);
  const reported = all.filter(({ repaired }) => repaired);
  expect(reported.length).toBeGreaterThan(20);
  for (const { sql, repaired } of reported) expect([sql, rowsOf(repaired)]).not.toEqual([sql, rowsOf(sql)]);
  return all.filter(({ repaired }) => !repaired).map(({ sql }) => sql);
}

test("a comparison with NULL loses rows that its repair finds", async () => {
  const tests = fc.tuple(
    oneOf("", "NOT ", "b = 2 AND ", "c = 3 OR "),
    oneOf("a", "t.a", "abs(a)", "a + b"),
    oneOf(" = ", "=", " == ", " <> ", "!=", " IS ", " IS NOT "),
    oneOf("NULL", "null"),
  );
  const statements = sample(tests.map((parts) => `SELECT id FROM t WHERE ${parts.join("")}`));
  const silent = await expectRepairsToChangeRows("null-comparison", statements);
  expect(silent).toEqual(statements.filter((sql) => sql.includes(" IS ")));
});

test("an AND without brackets lets in rows that its repair keeps out", async () => {
  const alternatives = oneOf(["a = 2", "a = 3"], ["a IS NULL", "a > 3"], ["a = 2", "b = 2"], ["b IN (2, 3)", "b = 4"]);
  const filter = oneOf("c = 2", "c > 2", "c <> 3 AND id > 1", "(c = 2 OR id = 1)");
  const shape = oneOf(
    (kept, x, y) => `${kept} AND ${x} OR ${y}`,
    (kept, x, y) => `${x} OR ${y} AND ${kept}`,
    (kept, x, y) => `${kept} AND (${x}) OR (${y})`,
  );
  const conditions = fc.tuple(shape, filter, alternatives).map(([write, kept, pair]) => write(kept, ...pair));
  const statements = sample(conditions.map((condition) => `SELECT id FROM t WHERE ${condition}`));
  expect(await expectRepairsToChangeRows("mixed-and-or", statements)).toEqual([]);
});

test("NOT IN is reported exactly where the engine gives no row", async () => {
  const branch = fc
    .tuple(
      oneOf("a", "b", "d"),
      oneOf("t JOIN u ON u.id = c", "t JOIN u ON u.id = a", "t LEFT JOIN u ON u.id = a", "u LEFT JOIN t ON b = d + 2"),
      oneOf("", "", " WHERE a IS NOT NULL", " WHERE a > 2 OR b = 4", " WHERE u.id > 2", " WHERE c IS NULL OR c > 2"),
    )
    .map(([column, from, where]) => `SELECT ${column} FROM ${from}${where}`);
  const subquery = fc.oneof(
    branch,
    fc.tuple(branch, branch).map((both) => both.join(" UNION ")),
    branch.map((inner) => `WITH w (x) AS (${inner}) SELECT x FROM w`),
  );
  const statements = sample(subquery.map((inner) => `SELECT id FROM t AS o WHERE o.id NOT IN (${inner})`));
  const silent = await expectRepairsToChangeRows("nullable-not-in", statements);
  expect(silent.length).toBeGreaterThan(20);
  expect(silent.filter((sql) => rowsOf(sql).length === 0)).toEqual([]);
});

test("pages with no order overlap when the engine reads the other way, and their repair's do not", async () => {
  const pages = fc.tuple(
    oneOf("id", "id, a"),
    oneOf("", " WHERE b = 2", " WHERE (b = 2 OR c > 2)"),
    fc.integer({ min: 1, max: 5 }),
  );
  const statements = sample(
    pages.map(([list, filter, skip]) => `SELECT ${list} FROM t${filter} LIMIT 2 OFFSET ${skip + 5}`),
  );
  const rowsInReverse = (sql) => {
    database.run("PRAGMA reverse_unordered_selects = ON");
    const rows = rowsOf(sql);
    database.run("PRAGMA reverse_unordered_selects = OFF");
    return rows;
  };
  for (const { sql, repaired } of await judged("unstable-paging", statements)) {
    expect(rowsInReverse(sql)).not.toEqual(rowsOf(sql));
    expect(rowsInReverse(repaired)).toEqual(rowsOf(repaired));
  }
});
