import { createRequire } from "node:module";
import { and, eq, or } from "drizzle-orm";
import { integer, sqliteTable } from "drizzle-orm/sqlite-core";
import { drizzle } from "drizzle-orm/sqlite-proxy";
import fc from "fast-check";
import { DummyDriver, Kysely, SqliteAdapter, SqliteQueryCompiler } from "kysely";
import { lint } from "../support/lint.js";
import { runs } from "./queries.js";

const { Database } = await createRequire(import.meta.url)("sql.js")();

const COLUMNS = ["a", "b", "c"];
const SCHEMA = "CREATE TABLE t (a int, b int, c int, n int);";
/** Every combination is there, so each condition counts. */
const ROWS = Array.from({ length: 8 }, (_, bits) => `(${bits & 1}, ${(bits >> 1) & 1}, ${bits >> 2}, 0)`);
const TABLE = `const t = sqliteTable("t", { a: integer(), b: integer(), c: integer(), n: integer() });`;

const LIBRARIES = {
  drizzle: {
    head: `import { and, eq, or } from "drizzle-orm"; import { t } from "./schema"; import { db } from "./db";`,
    files: {
      "package.json": { dependencies: { "drizzle-orm": "0.45" } },
      "src/schema.ts": `import { integer, sqliteTable } from "drizzle-orm/sqlite-core"; export ${TABLE}`,
    },
    db: drizzle(async () => ({ rows: [] })),
    compile: (query) => Object.values(query.toSQL()),
  },
  kysely: {
    head: `import { db } from "./db";`,
    files: { "package.json": { dependencies: { kysely: "0.28" } }, "schema.sql": SCHEMA },
    db: new Kysely({
      dialect: {
        createAdapter: () => new SqliteAdapter(),
        createDriver: () => new DummyDriver(),
        createQueryCompiler: () => new SqliteQueryCompiler(),
      },
    }),
    compile: (query) => [query.compile().sql, query.compile().parameters],
  },
};

const database = new Database().run(`${SCHEMA} INSERT INTO t VALUES ${ROWS};`);
afterAll(() => database.close());

/** The rows that a write sets `n` in, when the real library builds it from `body`. */
function changedBy(body, { db, compile }, given) {
  const names = { and, eq, or, integer, sqliteTable, db, given };
  const query = new Function(...Object.keys(names), `${TABLE} ${body}; return q`)(...Object.values(names));
  database.run("UPDATE t SET n = 0").run(...compile(query));
  return database.exec("SELECT a, b, c FROM t WHERE n = 1")[0]?.values ?? [];
}

/** For each body, whether the rule reports it. */
async function reported(rule, bodies, { head, files }) {
  const lines = bodies.map((body, at) => `export function f${at}(given?: number) { ${body}; return q.execute() }`);
  const settings = { filename: "src/a.ts", dialect: "sqlite", files };
  const { findings, summary } = await lint([head, ...lines].join("\n"), settings);
  expect(summary.analyzed).toBe(bodies.length);
  return bodies.map((_, at) => findings.some((each) => each.rule === rule && each.line === at + 2));
}

async function expectReportedIfFaulty(rule, bodies, library, isFaulty) {
  const verdicts = await reported(rule, bodies, library);
  expect(bodies.map((body, at) => [body, verdicts[at]])).toEqual(bodies.map((body, at) => [body, isFaulty(body, at)]));
  expect(new Set(verdicts).size).toBe(2);
}

const columns = fc.shuffledSubarray(COLUMNS, { minLength: 2 });
const samples = (forms) => fc.sample(fc.tuple(columns, fc.constantFrom(...forms)), runs(30));
const eqs = (names) => names.map((name) => `eq(t.${name}, 1)`);
const ebs = (names) => names.map((name) => `eb('${name}', '=', 1)`);
const START = {
  drizzle: "let q = db.update(t).set({ n: 1 }).$dynamic(); ",
  kysely: "let q = db.updateTable('t').set({ n: 1 }); ",
};

/** Ways to ask for all of some conditions. The first is the repair. */
const CONJUNCTIONS = {
  drizzle: [
    (names) => `q.where(and(${eqs(names)}))`,
    (names) => `q.where(${eqs(names).join(" && ")})`,
    (names) => `q.where(and(${eqs(names).map((each) => `!given && ${each}`)}))`,
    (names) => `q.where(${eqs(names).join(").where(")})`,
    (names) => `q.where(${eqs(names)[0]}); q.where(and(${eqs(names)}))`,
  ],
  kysely: [
    (names) => `q = q.where((eb) => eb.and([${ebs(names)}]))`,
    (names) => `q = q.where((eb) => ${ebs(names).join(" && ")})`,
    (names) => names.map((name) => `q = q.where('${name}', '=', 1)`).join("; "),
    (names) => names.map((name, at) => `${at === 0 ? "q = " : ""}q.where('${name}', '=', 1)`).join("; "),
  ],
};

/** Ways to filter on a value that the caller may leave out. */
const OPTIONAL_FILTERS = {
  drizzle: [
    ([a]) => `q.where(given ? eq(t.${a}, given) : undefined)`,
    ([a, b]) => `q.where(or(given ? eq(t.${a}, given) : undefined, given ? eq(t.${b}, 1) : undefined))`,
    ([a, b]) => `q.where(and(given ? eq(t.${a}, given) : undefined, eq(t.${b}, 1)))`,
    ([a]) => `q.where(eq(t.${a}, given ?? 0))`,
  ],
  kysely: [
    ([a]) => `q = q.where((eb) => eb.and({ ${a}: given }))`,
    ([a]) => `if (given) q = q.where('${a}', '=', given)`,
    ([a, b]) => `q = q.where((eb) => eb.and({ ${a}: given, ${b}: 1 }))`,
    ([a]) => `q = q.where((eb) => eb.and({ ${a}: given ?? 0 }))`,
  ],
};

describe.each(Object.entries(LIBRARIES))("%s", (name, library) => {
  test("a filter is reported as dropped just where the rows differ from the repaired query's", () => {
    const [repair] = CONJUNCTIONS[name];
    const cases = samples(CONJUNCTIONS[name]);
    const bodies = cases.map(([names, form]) => START[name] + form(names));
    const differs = (body, at) =>
      String(changedBy(body, library)) !== String(changedBy(START[name] + repair(cases[at][0]), library));
    return expectReportedIfFaulty("dropped-filter", bodies, library, differs);
  });

  test("a write is reported as unbounded just where a missing value has it change every row", () => {
    const bodies = samples(OPTIONAL_FILTERS[name]).map(([names, form]) => START[name] + form(names));
    for (const body of bodies) expect(changedBy(body, library, 1).length).toBeLessThan(ROWS.length);
    const changesAll = (body) => changedBy(body, library, undefined).length === ROWS.length;
    return expectReportedIfFaulty("unbounded-write", bodies, library, changesAll);
  });
});
