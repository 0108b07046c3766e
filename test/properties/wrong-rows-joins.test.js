import { createRequire } from "node:module";
import fc from "fast-check";
import { lint } from "../support/lint.js";
import { runs } from "./queries.js";

const { Database } = await createRequire(import.meta.url)("sql.js")();

const SCHEMA = `
  CREATE TABLE users (id int PRIMARY KEY, n int);
  CREATE TABLE cards (id int PRIMARY KEY REFERENCES users (id), n int);
  CREATE TABLE orders (id int PRIMARY KEY, user_id int REFERENCES users (id), n int);
  CREATE TABLE shelves (shop int, code int, PRIMARY KEY (shop, code));
  CREATE TABLE boxes (id int PRIMARY KEY, shop int, shelf int, FOREIGN KEY (shop, shelf) REFERENCES shelves);`;
const VALUES = [0, 1, 2, "NULL"];

/** Each value of `n` has a user with no order, and one with two orders of each value. No two tables make one id. */
const database = new Database();
database.run(SCHEMA);
for (const [index, n] of VALUES.entries()) {
  const orders = [...VALUES, ...VALUES].map((each, at) => `(${100 + index * 10 + at}, ${index}, ${each})`);
  database.run(`INSERT INTO users VALUES (${index}, ${n}), (${index + 10}, ${n});
    INSERT INTO cards VALUES (${index}, ${n}); INSERT INTO orders VALUES ${orders};
    INSERT INTO shelves VALUES (${index >> 1}, ${index & 1}); INSERT INTO boxes VALUES (${index}, ${index >> 1}, ${index & 1})`);
}
afterAll(() => database.close());

const rowsOf = (sql) => (database.exec(sql)[0]?.values ?? []).map(String).sort();

/** For each statement, whether the rule reports it. */
async function verdicts(rule, statements) {
  const settings = { dialect: "sqlite", schema: SCHEMA, rules: { [rule]: "warn" } };
  const { findings, summary } = await lint(statements.join(";\n"), settings);
  expect(summary.analyzed).toBe(statements.length);
  const lines = new Set(findings.filter((each) => each.rule === rule).map(({ line }) => line - 1));
  return statements.map((_, index) => lines.has(index));
}

const term = fc.constantFrom("o.n", "o.n", "u.n", "o.n + 1", "abs(o.n)", "coalesce(o.n, 1)", "coalesce(o.n, u.n)");
const ending = fc.constantFrom(
  ...["= 1", "<> 1", "< u.n", "IS NULL", "IS NOT NULL", "IS TRUE", "IS NOT TRUE", "IS 1", "IS NOT 1", "IS u.n"],
  ...["IN (0, 1)", "NOT IN (0, 1)", "BETWEEN 0 AND 1", "NOT LIKE '1%'", "NOT IN (SELECT n FROM cards WHERE id < 0)"],
);
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    fc.tuple(term, ending).map((parts) => parts.join(" ")),
    fc.tuple(tie("condition"), fc.constantFrom("AND", "OR"), tie("condition")).map((parts) => `(${parts.join(" ")})`),
    tie("condition").map((inner) => `NOT (${inner})`),
  ),
}));
const FROM = "FROM users u LEFT JOIN orders o ON o.user_id = u.id";

test("a nullified outer join gives the rows of an inner join, and not those of the filter in its ON", async () => {
  const conditions = fc.sample(condition, runs(300));
  const sqlOf = (each, keyword = "WHERE") => `SELECT u.id, o.id ${FROM} ${keyword} ${each}`;
  const isReported = await verdicts(
    "nullified-outer-join",
    conditions.map((each) => sqlOf(each)),
  );
  const reported = conditions.filter((_, index) => isReported[index]);
  expect(reported.length).toBeGreaterThan(conditions.length / 10);
  for (const each of reported) {
    const rows = rowsOf(sqlOf(each));
    expect([each, ...rows]).toEqual([each, ...rowsOf(sqlOf(each).replace("LEFT ", ""))]);
    expect(rows).not.toEqual(rowsOf(sqlOf(each, "AND")));
  }
});

test("a filtering join is reported just where it gives more rows than EXISTS", async () => {
  const joined = fc.constantFrom("orders o ON o.user_id = u.id", "cards o ON o.id = u.id");
  const filter = fc.constantFrom("o.n = 1", "o.n <> 1", "o.id = 101", "o.id IN (100, 101)", "(o.id = 101 OR u.n = 2)");
  const cases = fc.sample(fc.tuple(fc.constantFrom("u.id", "count(*)"), joined, filter), runs(60));
  const statements = cases.map(([output, join, test]) => `SELECT ${output} FROM users u JOIN ${join} WHERE ${test}`);
  const differs = cases.map(([output, join, test], index) => {
    const repaired = `SELECT ${output} FROM users u WHERE EXISTS (SELECT 1 FROM ${join.replace("ON", "WHERE")} AND ${test})`;
    return String(rowsOf(statements[index])) !== String(rowsOf(repaired));
  });
  expect(differs).toContain(true);
  expect(await verdicts("repeated-rows", statements)).toEqual(differs);
});

test("two keys are reported just where no value of one is a value of the other", async () => {
  const key = fc.constantFrom(["users", "id"], ["cards", "id"], ["orders", "id"], ["orders", "user_id"]);
  const shape = fc.constantFrom(
    ([a, x], [b, y]) => `SELECT 1 FROM ${a} a JOIN ${b} b ON a.${x} = b.${y}`,
    ([a, x], [b, y]) => `SELECT 1 FROM ${a} WHERE ${x} IN (SELECT ${y} FROM ${b})`,
    ([a, x], [b, y]) => `SELECT 1 FROM ${a} a, (SELECT ${y} AS k FROM ${b}) b WHERE b.k = a.${x}`,
  );
  const statements = fc.sample(fc.tuple(shape, key, key), runs(80)).map(([write, a, b]) => write(a, b));
  const isEmpty = statements.map((sql) => rowsOf(sql).length === 0);
  expect(isEmpty).toContain(true);
  expect(await verdicts("wrong-join", statements)).toEqual(isEmpty);
});

test("a composite key is reported just where a box meets several shelves", async () => {
  const more = fc.subarray(["s.shop = b.shop", "s.shop = 1", "b.shop = 1", "b.id > 0"]);
  const statements = fc
    .sample(more, runs(30))
    .map((tests) => `SELECT b.id FROM boxes b JOIN shelves s ON ${["s.code = b.shelf", ...tests].join(" AND ")}`);
  const repeats = statements.map(rowsOf).map((rows) => new Set(rows).size < rows.length);
  expect(repeats).toContain(true);
  expect(await verdicts("wrong-join", statements)).toEqual(repeats);
});
