import fc from "fast-check";
import * as kysely from "kysely";
import { jsonArrayFrom } from "kysely/helpers/postgres";
import { TASKS } from "../support/builders.js";
import { lint } from "../support/lint.js";

const CLIENT = (plugins) => `new Kysely({ plugins: [${plugins}], dialect: {
  createAdapter: () => new PostgresAdapter(), createDriver: () => new DummyDriver(),
  createQueryCompiler: () => new PostgresQueryCompiler(), createIntrospector: () => null } })`;
const IMPORTS = "Kysely, CamelCasePlugin, DummyDriver, PostgresAdapter, PostgresQueryCompiler, sql";
const settings = {
  dialect: "postgresql",
  schema: TASKS,
  sharding: { keys: ["org_id"] },
  files: { "package.json": { dependencies: { kysely: "0.28" } } },
};

const one = fc.constantFrom;
const list = (item, maxLength, minLength = 0) => fc.array(item, { minLength, maxLength });
/** A template whose parts are generated. */
const code = (texts, ...parts) => fc.tuple(...parts).map((all) => String.raw({ raw: texts }, ...all));
const steps = (step, most) => list(step, most).map((all) => all.join(""));

const columnOf = (...aliases) => code`'${one(...aliases)}.${one("id", "org_id", "org_id")}'`;
const value = one("org", "org", "id", "7");

function comparisonOf(aliases) {
  const column = columnOf(...aliases);
  return fc.oneof(
    { weight: 3, arbitrary: code`${column}, '=', ${value}` },
    code`${column}, '${one("!=", ">")}', ${value}`,
    code`${column}, '${one("in", "not in")}', [${value}, 8]`,
    code`${column}, '${one("is", "is not")}', null`,
    code`${column}, '=', sql.ref(${column})`,
  );
}

function subqueryOf(outer) {
  const inner = columnOf("s");
  const filter = fc.oneof(code`.where(${comparisonOf(["s"])})`, code`.whereRef(${inner}, '=', ${columnOf(...outer)})`);
  return code`eb.selectFrom('${one("users", "projects")} as s').select('s.id')${steps(filter, 2)}`;
}

function conditionOf(aliases, depth = 2) {
  const column = columnOf(...aliases);
  const plain = code`eb(${comparisonOf(aliases)})`;
  if (depth === 0) return plain;
  const inner = conditionOf(aliases, depth - 1);
  return fc.oneof(
    plain,
    code`eb.${one("and", "or")}([${list(inner, 3)}])`,
    code`eb.${one("and", "or")}({ ${column}: ${one("org", "undefined", "null")} })`,
    code`eb.not(${inner})`,
    code`${plain}.${one("and", "or")}(${inner})`,
    code`sql\`\${sql.ref(${column})} = \${${value}} ${one("and", "or")} \${${plain}}\``.map((text) =>
      text.replaceAll("\\", ""),
    ),
    code`eb.exists(${subqueryOf(aliases)})`,
    code`eb(${column}, 'in', ${subqueryOf(aliases)})`,
  );
}

function filtersOf(...aliases) {
  const column = columnOf(...aliases);
  const filter = fc.oneof(
    code`.where(${comparisonOf(aliases)})`,
    code`.where((eb) => ${conditionOf(aliases)})`,
    code`.whereRef(${column}, '=', ${column})`,
  );
  const wrapped = code`.${one("$if(flag, ", "$if(!flag, ", "$call(")}(qb) => qb${filter})`;
  return steps(fc.oneof({ weight: 8, arbitrary: filter }, { weight: 3, arbitrary: wrapped }, one(".clearWhere()")), 4);
}

const both = columnOf("t", "p");
const on = fc.oneof(code`.onRef(${both}, '=', ${both})`, code`.on(${comparisonOf(["t", "p"])})`);
const join = code`.${one("innerJoin", "leftJoin")}('projects as p', ${fc.oneof(
  one("'p.id', 't.project_id'"),
  code`(join) => join${on}${steps(on, 2)}`,
)})`;
const tasks = code`selectFrom('tasks as t').select('t.id')${filtersOf("t")}`;
const row = one("{ id }", "{ id, org_id: org }", "{ status: 'a', org_id: undefined }");

const chain = fc.oneof(
  code`db.${tasks}${one("", ".limit(5)", ".orderBy('t.id', 'desc')")}`,
  code`db.selectFrom('tasks as t')${join}.select(['t.id', 'p.name'])${filtersOf("t", "p")}`,
  code`db.selectFrom(['tasks as t', 'projects as p']).selectAll()${filtersOf("t", "p")}`,
  code`db.${tasks}.select((eb) => jsonArrayFrom(${subqueryOf(["t"])}).as('all'))`,
  code`db.${tasks}.${one("union", "unionAll", "except")}(db.${tasks})`,
  code`db.with('some_tasks', (qb) => qb.${tasks}).selectFrom('some_tasks').selectAll()`,
  code`db.updateTable('tasks as t').set(${row})${filtersOf("t")}`,
  code`db.deleteFrom('tasks as t').using('projects as p')${filtersOf("t", "p")}`,
  code`db.insertInto('tasks').values(${row})${one("", ".onConflict((oc) => oc.column('id').doUpdateSet({ org_id: id }))")}`,
);

/** The SQL that Kysely sends, with one placeholder for each variable, as the source has one name for it. */
function compiled(body, flag) {
  const run = new Function("kysely", "jsonArrayFrom", "org", "id", "flag", `const { ${IMPORTS} } = kysely; ${body}`);
  const { sql, parameters } = run(kysely, jsonArrayFrom, "$1", "$2", flag).compile();
  return sql.replace(/\$(\d+)/g, (_, place) => String(parameters[place - 1]));
}

async function rulesBrokenBy(text, filename) {
  const { findings, summary } = await lint(text, { ...settings, filename });
  expect(summary.statements).toBeGreaterThan(0);
  expect(summary.analyzed).toBe(summary.statements);
  return [...new Set(findings.map(({ rule }) => rule))].sort();
}

test("a chain has the findings of the SQL that Kysely compiles from it", async () => {
  const seen = new Set();
  const agrees = async (written, isCamel) => {
    const query = isCamel ? written.replace(/_([a-z])/g, (_, first) => first.toUpperCase()) : written;
    const body = `const db = ${CLIENT(isCamel ? "new CamelCasePlugin()" : "")}; return ${query}`;
    const source = `import { ${IMPORTS} } from "kysely"; import { jsonArrayFrom } from "kysely/helpers/postgres";
      export function f(org, id, flag) { ${body}.execute(); }`;
    const expected = await rulesBrokenBy(`${compiled(body, true)}; ${compiled(body, false)}`, "a.sql");
    expect(await rulesBrokenBy(source, "a.ts")).toEqual(expected);
    for (const rule of expected.length > 0 ? expected : ["none"]) seen.add(rule);
  };
  await fc.assert(fc.asyncProperty(chain, fc.boolean(), agrees), { seed: 12, numRuns: 300 });
  const rules = ["none", "missing-shard-key", "cartesian-product", "unconstrained-exists", "self-comparison"];
  expect([...seen]).toEqual(expect.arrayContaining(rules));
}, 120_000);
