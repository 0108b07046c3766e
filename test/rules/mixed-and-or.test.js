import { lint, ruleTests } from "../support/lint.js";

const RULE = "mixed-and-or";
const where = (condition) => `SELECT 1 FROM t WHERE ${condition}`;

ruleTests(RULE, "alternatives", {
  valid: [
    "org = 1 AND (a = 2 OR a = 3)",
    "(org = 1 AND a = 2) OR a = 3",
    "published AND kind = 'post' OR author = :me",
    "org = 5 AND a = 0 OR b = 0",
    "org = ? AND a = ? OR b = ?",
  ].map(where),
  invalid: [
    [where("org = 1 AND a = 2 OR «a = 3»"), /AND binds more tightly.*brackets around the OR/],
    ...[
      "«a = 2» OR a = 3 AND org = 1",
      "org = 1 AND a = 2 OR «a = 3» OR a = 4",
      "org = 1 AND a = 2 OR «a = 3» OR a = 4 AND b = 5",
      "org = 1 AND t.a = 2 OR «a = 3»",
      "org = 1 AND a <= ? OR «a > 9»",
      "org = 1 AND ends IS NULL OR «ends > now()»",
      "org = 1 AND name = :q OR «email = :q»",
      "org = :q AND name = :q OR «email = :q»",
      "org = 1 AND sender = 'me' OR «receiver = 'me'»",
      "org = 1 AND name LIKE ? OR «email LIKE ?»",
      "org = 1 AND :a IS NULL OR «a = :a»",
      "a <> b AND org = 1 AND lower(name) = 'x' OR «name IN ('y', 'z')»",
      "EXISTS (SELECT 1 FROM u WHERE u.id = t.id) AND a = 2 OR «a = 3»",
    ].map(where),
  ],
});

ruleTests(RULE, "precedence that is meant", {
  valid: [
    "at < :at OR at = :at AND id < :id",
    "at = ? AND id > ? OR at > ?",
    "at < :at OR at <= :at AND id < :id",
    "a = :q OR a IS NULL AND b = :q",
    "id > ? AND at = ? OR at > ?",
    "a = 1 AND b = 2 OR b = 1 AND a = 2",
    "org = 1 AND a = 2 OR (a = 3 AND b = 4)",
    "a = 1 OR a = 2 AND b = 3 OR a = 4",
    "a > 1 AND a < 5 OR a = 9",
    "1 < a AND a < 5 OR a = 9",
    "b < a AND a < 5 OR a = 9",
    ":day IS NULL OR at >= :day AND at < :next",
    "a IS NULL OR a IS NOT NULL AND b = 1",
    "a = 'x' OR a <> 'x' AND b = 1",
    "NOT a OR a AND b = 1",
    "a = false OR a = true AND b = 1",
    "1 = 1 AND a = 2 OR a = 3",
  ].map(where),
});

ruleTests(RULE, "under pedantic", { pedantic: true, invalid: [where("org = ? AND a = ? OR «b = ?»")] });

ruleTests(RULE, "in a migration", {
  filename: "migrations/001_start.sql",
  valid: [where("org = 1 AND a = 2 OR a = 3")],
  invalid: [
    "DELETE FROM t WHERE org = 1 AND a = 2 OR «a = 3»",
    `CREATE VIEW v AS ${where("org = 1 AND a = 2 OR «a = 3»")}`,
  ],
});

ruleTests(RULE, "in TypeScript", {
  dialects: ["postgresql"],
  filename: "a.ts",
  valid: ["db.query(`SELECT 1 FROM t WHERE a = 1 OR a = 2 ${more}`)"],
  invalid: ["sql`SELECT 1 FROM t WHERE org = ${org} AND a = ${q} OR «b = ${q}»`"],
});

test.each([
  ["cartesian-product", "SELECT 1 FROM t, u WHERE t.id = u.id AND t.a = 1 OR t.a = 2", {}],
  ["unconstrained-exists", where("EXISTS (SELECT 1 FROM u WHERE u.id = t.id AND u.a = 1 OR u.a = 2)"), {}],
  ["missing-shard-key", where("org = 1 AND a = 1 OR a = 2"), { sharding: { keys: ["org"] } }],
  ["missing-tenant-filter", where("org = $1 AND a = 1 OR a = 2"), { tenancy: { keys: ["org"] } }],
])("it leaves an OR to %s, unless that is off", async (main, sql, settings) => {
  const rulesOf = async (rules) => (await lint(sql, { ...settings, rules })).findings.map(({ rule }) => rule);
  expect(await rulesOf({})).toEqual([main]);
  expect(await rulesOf({ [main]: "off" })).toEqual([RULE]);
});
