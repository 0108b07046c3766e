import { createRequire } from "node:module";
import fc from "fast-check";
import { lint } from "../support/lint.js";
import { runs } from "./queries.js";

const { Database } = await createRequire(import.meta.url)("sql.js")();

/** `notes` is owned only through `tasks`, and `kinds` by nobody. */
const SCHEMA = `
  CREATE TABLE kinds (id int PRIMARY KEY, ref int, tag int);
  CREATE TABLE lists (id int PRIMARY KEY, ref int REFERENCES kinds, tag int, org_id int NOT NULL);
  CREATE TABLE tasks (id int PRIMARY KEY, ref int NOT NULL REFERENCES lists, tag int, org_id int NOT NULL);
  CREATE TABLE notes (id int PRIMARY KEY, ref int NOT NULL REFERENCES tasks, tag int);`;
const TABLES = ["kinds", "lists", "tasks", "notes"];
/** Ids tell their table and their tenant. Tags and kinds are the same for all. */
const idOf = (table, tenant, row) => (table === 0 ? row : table * 100 + tenant * 10 + row);

const pick = fc.nat(1);
const tenantRows = fc.array(fc.tuple(pick, pick), { minLength: 6, maxLength: 6 });

function insertsOf(tenant, rows) {
  return rows.map(([parent, tag], index) => {
    const table = 1 + (index >> 1);
    const values = [
      idOf(table, tenant, index & 1),
      idOf(table - 1, tenant, parent),
      tag,
      ...(table < 3 ? [tenant] : []),
    ];
    return `INSERT INTO ${TABLES[table]} VALUES (${values});`;
  });
}

function resultsOf(statements, ...tenants) {
  const database = new Database();
  const inserts = tenants.flatMap((rows, index) => insertsOf(index + 1, rows));
  database.run(`${SCHEMA} INSERT INTO kinds VALUES (0, 120, 0), (1, 221, 1); ${inserts.join("")}`);
  const results = statements.map((sql) => [sql, ...(database.exec(sql)[0]?.values ?? []).map(String).sort()]);
  database.close();
  return results;
}

const atom = fc.record({
  kind: fc.constantFrom("key", "key", "link", "link", "link", "keys", "tags", "refs", "id", "unequal"),
  item: fc.nat(2),
  other: fc.nat(2),
});
const { condition } = fc.letrec((tie) => ({
  condition: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: atom },
    {
      weight: 4,
      arbitrary: fc.record({ kind: fc.constant("AND"), parts: fc.tuple(tie("condition"), tie("condition")) }),
    },
    {
      weight: 2,
      arbitrary: fc.record({ kind: fc.constant("OR"), parts: fc.tuple(tie("condition"), tie("condition")) }),
    },
    { weight: 1, arbitrary: fc.record({ kind: fc.constant("NOT"), part: tie("condition") }) },
  ),
}));
const query = fc.record({
  tables: fc.tuple(fc.nat(3), fc.nat(3), fc.nat(3)),
  shape: fc.constantFrom("", "", "LIMIT", "WHERE"),
  join: fc.constantFrom("JOIN", "JOIN", "LEFT JOIN", "RIGHT JOIN"),
  third: fc.constantFrom("", "JOIN", "LEFT JOIN", "EXISTS", "NOT EXISTS", "IN", "COUNT"),
  conditions: fc.tuple(condition, condition, condition),
});

/** The first `count` tables are in view. The query's constant for the tenant is 1, and its ids may be anybody's. */
function write(node, tables, count) {
  if (node.parts) return `(${node.parts.map((part) => write(part, tables, count)).join(` ${node.kind} `)})`;
  if (node.part) return `NOT (${write(node.part, tables, count)})`;
  const [a, b] = [node.item % count, (node.item + 1 + (node.other % (count - 1))) % count];
  const hasKey = (item) => tables[item] === 1 || tables[item] === 2;
  const [child, parent] = tables[a] > tables[b] ? [a, b] : [b, a];
  const atoms = {
    key: hasKey(a) && `x${a}.org_id = 1`,
    keys: hasKey(a) && hasKey(b) && `x${a}.org_id = x${b}.org_id`,
    tags: `x${a}.tag = x${b}.tag`,
    refs: `x${a}.ref = x${b}.ref`,
    id: `x${a}.id = ${idOf(tables[a], 1 + (node.other & 1), 0)}`,
    unequal: `x${child}.ref <> x${parent}.id`,
  };
  return atoms[node.kind] || `x${child}.ref = x${parent}.id`;
}

function sqlOf({ tables, shape, join, third, conditions: [on, where, last] }) {
  const [first, second, other] = tables.map((table) => TABLES[table]);
  const source = {
    "": first,
    LIMIT: `(SELECT * FROM ${first} ORDER BY tag, id LIMIT 2)`,
    WHERE: `(SELECT * FROM ${first} WHERE tag = 1)`,
  };
  const inner = `${other} x2 WHERE ${write(last, tables, 3)}`;
  const joined = third.endsWith("JOIN") ? ` ${third} ${other} x2 ON ${write(last, tables, 3)}` : "";
  const tests = {
    EXISTS: `EXISTS (SELECT 1 FROM ${inner})`,
    "NOT EXISTS": `NOT EXISTS (SELECT 1 FROM ${inner})`,
    IN: `x1.ref IN (SELECT x2.id FROM ${inner})`,
  };
  const outputs = third === "COUNT" ? `*, (SELECT count(*) FROM ${inner})` : "*";
  const filter = [write(where, tables, joined ? 3 : 2), tests[third]].filter(Boolean).join(" AND ");
  return `SELECT ${outputs} FROM ${source[shape]} x0 ${join} ${second} x1 ON ${write(on, tables, 2)}${joined} WHERE ${filter}`;
}

test("where both tenancy rules are silent, other tenants' rows never change the result", async () => {
  const settings = { dialect: "sqlite", schema: SCHEMA, tenancy: { keys: ["org_id"] } };
  const all = fc.sample(query.map(sqlOf), runs(2000));
  const { findings, summary } = await lint(all.join(";\n"), settings);
  expect(summary.analyzed).toBe(all.length);
  const isOfTenancy = ({ rule }) => rule === "missing-tenant-filter" || rule === "unscoped-lookup";
  const reported = new Set(findings.filter(isOfTenancy).map(({ line }) => line - 1));
  const silent = all.filter((sql, index) => !reported.has(index) && /lists|tasks|notes/.test(sql));
  for (const [own, others] of fc.sample(fc.tuple(tenantRows, tenantRows), { seed: 1, numRuns: 8 })) {
    const alone = resultsOf(silent, own);
    expect(resultsOf(silent, own, others)).toEqual(alone);
    expect(alone.filter((result) => result.length > 1).length).toBeGreaterThan(20);
  }
});
