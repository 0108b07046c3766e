import { createRequire } from "node:module";
import fc from "fast-check";
import { lint } from "../support/lint.js";
import { COLUMNS, query, runs, sqlOf, TABLES } from "./queries.js";

const { Database } = await createRequire(import.meta.url)("sql.js")();

const value = fc.integer({ min: 1, max: 2 });
const rowsOf = (tenant) => fc.array(fc.tuple(tenant, value, value), { minLength: 2, maxLength: 6 });
const tablesOf = (tenant) => fc.tuple(...TABLES.map(() => rowsOf(tenant)));

/** The rows that SQLite gives for each statement, on tables that hold all of `contents`. */
function run(statements, ...contents) {
  const database = new Database();
  for (const [index, table] of TABLES.entries()) {
    const rows = contents.flatMap((tables) => tables[index]).map((row) => `(${row})`);
    database.run(`CREATE TABLE ${table} (${COLUMNS}); INSERT INTO ${table} VALUES ${rows}`);
  }
  const results = statements.map((sql) => database.exec(sql)[0]?.values ?? []);
  database.close();
  return results;
}

const findingsOf = async (sql) => (await lint(sql, { dialect: "sqlite", sharding: { keys: ["tenant_id"] } })).findings;

/** Checks a property on the queries that it applies to, of which there must be enough. */
async function check(arbitraries, count, property) {
  let applied = 0;
  await fc.assert(
    fc.asyncProperty(...arbitraries, async (...values) => void (applied += Number(await property(...values)))),
    runs(count),
  );
  expect(applied).toBeGreaterThan(20);
}

test("where the shard rules are silent, another tenant's rows never change the result", () => {
  const others = tablesOf(fc.integer({ min: 3, max: 4 }));
  return check([query, tablesOf(value), others, others], 1500, async (each, own, before, after) => {
    const sql = sqlOf(each);
    if ((await findingsOf(sql)).some(({ rule }) => /shard/.test(rule))) return false;
    // The query's constants, and the other columns that a key may be joined to, name only tenants 1 and 2.
    const sorted = (tables) => run([sql], tables, own)[0].map(String).sort();
    expect(sorted(after)).toEqual(sorted(before));
    return true;
  });
});

test("where nothing joins two tables, the result is the product of its two sides", () =>
  check([query, tablesOf(value)], 1000, async (each, tables) => {
    const pair = {
      ...each,
      joins: each.joins.slice(0, 1).map((join) => ({ ...join, type: join.type.replace("LEFT ", "") })),
      exists: null,
    };
    const sql = sqlOf(pair);
    if (!(await findingsOf(sql)).some(({ message }) => message.startsWith("nothing joins"))) return false;
    const [rows] = run([sql], tables);
    const distinct = (from, to) => new Set(rows.map((row) => String(row.slice(from, to)))).size;
    expect(distinct(0, 6)).toBe(distinct(0, 3) * distinct(3, 6));
    return true;
  }));

test("where nothing ties an EXISTS, no row's own subquery rows decide its answer", () =>
  check([query, tablesOf(value)], 1000, async (each, tables) => {
    if (!each.exists) return false;
    const sql = sqlOf({ ...each, joins: [], derived: "" }, { only: true });
    if (!(await findingsOf(sql)).some(({ message }) => message.startsWith("nothing ties"))) return false;
    // Each outer row sees the same inner rows, or none if a filter on the outer row alone rules it out.
    const [seen, plan] = run(
      [sql.replace("EXISTS (SELECT 1", "(SELECT group_concat(x1.rowid)"), `EXPLAIN QUERY PLAN ${sql}`],
      tables,
    );
    expect(new Set(seen.flat().filter((rows) => rows !== null)).size).toBeLessThanOrEqual(1);
    if (!/x0\./.test(sql)) expect(String(plan)).not.toContain("CORRELATED");
    return true;
  }));
