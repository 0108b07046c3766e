import fc from "fast-check";
import knex from "knex";
import { TASKS } from "../support/builders.js";
import { lint } from "../support/lint.js";
import { runs } from "./queries.js";

const db = knex({ client: "pg", log: { warn() {} } });
const SETTINGS = {
  dialect: "postgresql",
  schema: TASKS,
  sharding: { keys: ["org_id"] },
  files: { "package.json": { dependencies: { knex: "3" } } },
};

const pick = fc.constantFrom;
const phrase = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));
const several = (part, minLength, maxLength) => fc.array(part, { minLength, maxLength }).map((all) => all.join(""));
const columnOf = (aliases) =>
  phrase((alias, name) => `'${alias}.${name}'`, pick(...aliases), pick("org_id", "org_id", "id"));
const value = pick("1", "2");
const callback = (calls) =>
  phrase((body, isArrow) => (isArrow ? `(q) => q${body}` : `function () { this${body}; }`), calls, fc.boolean());

function condition(aliases, depth) {
  const column = columnOf(aliases);
  const where = pick("where", "where", "andWhere", "orWhere", "whereNot", "orWhereNot");
  const plain = pick("where", "where", "orWhere");
  const flat = [
    phrase((m, c, v) => `.${m}(${c}, ${v})`, where, column, pick("1", "2", "null")),
    phrase((m, c, o, v) => `.${m}(${c}, '${o}', ${v})`, where, column, pick("=", "<>", ">"), value),
    phrase((m, c, o) => `.${m}(${c}, '${o}', [1, 2])`, where, column, pick("in", "not in", "between")),
    phrase((m, a, b) => `.${m}({ ${a}: 1, ${b}: 2 })`, where, column, column),
    phrase(
      (m, k, c) => `.${m}${k}(${c}, [1, 2])`,
      where.filter((m) => m !== "andWhere"),
      pick("In", "Between"),
      column,
    ),
    phrase((m, k, c) => `.${m}${k}(${c})`, plain, pick("Null", "NotNull"), column),
    phrase((m, a, b) => `.${m}Column(${a}, ${b})`, plain, column, column),
    phrase((m, a, b) => `.${m}(${a}, db.ref(${b}))`, where, column, column),
    phrase((m, j, a, b) => `.${m}Raw('?? = ? ${j} ?? = 2', [${a}, 1, ${b}])`, plain, pick("and", "or"), column, column),
    phrase((m, c) => `.${m}(db.raw(':c: = :v', { c: ${c}, v: 1 }))`, where, column),
  ];
  if (depth === 0) return fc.oneof(...flat);
  const inner = several(condition([...aliases, "u"], 0), 1, 2);
  return fc.oneof(
    ...flat,
    phrase((m, f) => `.${m}(${f})`, where, callback(several(condition(aliases, depth - 1), 1, 3))),
    phrase((f) => `.modify(${f})`, callback(several(condition(aliases, 0), 1, 2))),
    phrase((m, f) => `.${m}Exists(${f})`, plain, callback(inner.map((calls) => `.from('users as u')${calls}`))),
    phrase((c, calls) => `.whereIn(${c}, db('users as u').select('u.id')${calls})`, column, inner),
  );
}

const [left, right] = [columnOf(["p"]), columnOf(["t", "p"])];
const on = fc.oneof(
  phrase((m, a, b) => `.${m}(${a}, ${b})`, pick("on", "andOn", "orOn"), left, right),
  phrase((m, a) => `.${m}(${a}, 1)`, pick("onVal", "andOnVal", "orOnVal"), left),
  phrase((m, a, b, c) => `.${m}({ ${a}: ${b}, 'p.owner_id': ${c} })`, pick("on", "orOn"), left, right, right),
);
const join = phrase(
  (method, how) => `.${method}('projects as p', ${how})`,
  pick("join", "leftJoin"),
  fc.oneof(
    phrase((a, b) => `${a}, ${b}`, left, right),
    callback(several(on, 1, 3)),
  ),
);
const calls = (aliases) =>
  fc.array(fc.oneof({ weight: 12, arbitrary: condition(aliases, 1) }, pick(".clearWhere()")), { maxLength: 4 });
const steps = fc.oneof(
  phrase(
    (all, end) => [...all, end],
    calls(["t"]),
    pick(".first()", ".count()", ".del()", ".update({ status: 'a' })", ".increment('org_id')"),
  ),
  phrase((first, all) => [first, ...all], join, calls(["t", "p"])),
);
const program = phrase(
  (all, isInPlace) => `const b = db('tasks as t')${all.map((step) => (isInPlace ? `; b${step}` : step)).join("")};`,
  steps,
  fc.boolean(),
);

async function findingsOf(text, filename) {
  const { findings, summary } = await lint(text, { ...SETTINGS, filename });
  return { analyzed: summary.analyzed, findings: findings.map(({ rule, severity }) => `${severity} ${rule}`).sort() };
}

test("a chain has the findings of the SQL that Knex compiles from it", async () => {
  const seen = new Set();
  const property = fc.asyncProperty(program, async (body) => {
    const compiled = new Function("db", `${body} return b.toQuery();`)(db);
    const expected = await findingsOf(compiled, "a.sql");
    const source = `import type { Knex } from 'knex'; export async function f(db: Knex) { ${body} await b; }`;
    expect({ compiled, ...(await findingsOf(source, "a.ts")) }).toEqual({ compiled, ...expected, analyzed: 1 });
    for (const each of expected.findings.length > 0 ? expected.findings : ["none"]) seen.add(each);
  });
  await fc.assert(property, runs(200));
  expect([...seen]).toEqual(expect.arrayContaining(["none", "error missing-shard-key"]));
}, 120_000);
