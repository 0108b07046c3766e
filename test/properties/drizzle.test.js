import * as orm from "drizzle-orm";
import * as core from "drizzle-orm/pg-core";
import { drizzle } from "drizzle-orm/pg-proxy";
import fc from "fast-check";
import { lint } from "../support/lint.js";
import { runs } from "./queries.js";

const TABLES = ["t0", "t1", "t2"];
const DEFINITIONS = TABLES.map(
  (name) =>
    `const ${name} = pgTable("${name}", { id: integer().primaryKey(), orgId: integer("org_id").notNull(), a: integer() });`,
);
const OPERATORS = "and, or, not, eq, ne, lt, inArray, notInArray, between, isNull, exists, notExists, sql, count";
const IMPORTS = `import { ${OPERATORS} } from "drizzle-orm";
  import { alias, integer, pgTable, union } from "drizzle-orm/pg-core";`;
const settings = {
  dialect: "postgresql",
  sharding: { keys: ["org_id"] },
  // Compiled SQL cannot show what was left out of it.
  rules: { "dropped-filter": "off" },
  files: {
    "package.json": { dependencies: { "drizzle-orm": "0.45" } },
    "src/schema.ts": [IMPORTS, ...DEFINITIONS.map((each) => `export ${each}`)].join("\n"),
  },
};

/** Code, from a template with arbitraries in it. */
const code = (texts, ...parts) => fc.tuple(...parts).map((values) => String.raw({ raw: texts }, ...values));
const oneOf = fc.constantFrom;
const maybe = (part) => fc.oneof({ weight: 3, arbitrary: part }, fc.constant(""));
const columnOf = (tables) => code`${oneOf(...tables)}.${oneOf("orgId", "orgId", "id", "a")}`;

function conditionOn(tables, depth = 2) {
  const column = columnOf(tables);
  const simple = fc.oneof(
    { weight: 3, arbitrary: code`eq(${oneOf(...tables)}.orgId, 7)` },
    { weight: 3, arbitrary: code`${oneOf("eq", "eq", "ne", "lt")}(${column}, ${fc.oneof(column, oneOf("1", "2"))})` },
    code`${oneOf("inArray", "notInArray")}(${column}, [1, 2])`,
    code`between(${column}, 1, 5)`,
    code`isNull(${column})`,
    code`sql\`\${${column}} = 1 ${oneOf("and", "or")} \${${column}} = \${${column}}\``,
  );
  if (depth === 0) return simple;
  const inner = conditionOn(tables, depth - 1);
  const nested = code`db.select({ id: t2.id }).from(t2).where(${conditionOn([...tables, "t2"], depth - 1)})`;
  const subqueries = [code`${oneOf("exists", "notExists")}(${nested})`, code`inArray(${column}, ${nested})`];
  return fc.oneof(
    simple,
    {
      weight: 4,
      arbitrary: code`${oneOf("and", "and", "or")}(${inner}, ${fc.oneof(inner, oneOf("undefined"))}, ${inner})`,
    },
    code`not(${inner})`,
    ...(tables.includes("t2") ? [] : subqueries),
  );
}

const where = (...tables) => maybe(code`.where(${conditionOn(tables)})`);
const joined = (name) => code`.${oneOf("innerJoin", "leftJoin")}(${oneOf(name)}, ${conditionOn(["t0", name])})`;
const part = code`db.select({ id: t1.id, orgId: t1.orgId, a: t1.a }).from(t1)${where("t1")}`;

const chain = fc.oneof(
  code`return db.select().from(t0)${where("t0")}.$dynamic()${where("t0")}`,
  code`return db.select({ id: t0.id }).from(t0)${joined("t1")}${where("t0", "t1")}`,
  code`const s = alias(t0, "s"); return db.select({ n: count() }).from(t0)${joined("s")}${where("t0", "s")}`,
  code`const s = ${part}.as("s"); return db.select({ id: t0.id }).from(t0)${joined("s")}${where("t0", "s")}`,
  code`const s = db.$with("s").as(${part}); return db.with(s).select({ id: t0.id }).from(t0)${joined("s")}${where("t0")}`,
  code`const q = db.select().from(t0).$dynamic(); q${where("t0")}; return q`,
  code`return union(${part}, ${part})`,
  code`return ${part}.${oneOf("unionAll", "except")}(${part})`,
  code`return db.select({ n: sql\`(select count(*) from \${t1} where \${${columnOf(["t1"])}} = \${${columnOf(["t0"])}})\` }).from(t0)${where("t0")}`,
  code`return db.update(t0).set({ ${oneOf("a", "orgId")}: 1 })${where("t0")}`,
  code`return db.update(t0).set({ a: 1 }).from(t1)${where("t0", "t1")}`,
  code`return db.delete(t0)${where("t0")}`,
  code`return db.query.t0.findMany({ where: ${conditionOn(["t0"])} })`,
);

function compiled(body) {
  const run = new Function(
    "library",
    "connect",
    `const { ${OPERATORS}, alias, integer, pgTable, union } = library;
    ${DEFINITIONS.join("\n")}
    const db = connect({ ${TABLES} });
    ${body}.toSQL()`,
  );
  const { sql, params } = run({ ...orm, ...core }, (schema) => drizzle(async () => ({ rows: [] }), { schema }));
  return sql.replace(/\$(\d+)/g, (_, number) => params[number - 1]);
}

async function findingsOf(text, filename) {
  const { findings, summary } = await lint(text, { ...settings, filename });
  expect(summary).toMatchObject({ statements: 1, analyzed: 1 });
  return findings.map(({ rule, severity }) => `${severity} ${rule}`).sort();
}

test("a chain has the findings of the SQL that Drizzle compiles from it", async () => {
  const seen = new Set();
  const property = fc.asyncProperty(chain, async (body) => {
    const source = `${IMPORTS} import { ${TABLES} } from "./schema"; export function f(db) { ${body}.execute() }`;
    const expected = await findingsOf(compiled(body), "src/a.sql");
    expect(await findingsOf(source, "src/a.ts")).toEqual(expected);
    for (const each of expected.length > 0 ? expected : ["none"]) seen.add(each);
  });
  await fc.assert(property, runs(150));
  expect([...seen]).toEqual(expect.arrayContaining(["none", "error missing-shard-key", "error cartesian-product"]));
}, 300_000);
