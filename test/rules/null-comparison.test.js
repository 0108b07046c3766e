import { ruleTests } from "../support/lint.js";

const RULE = "null-comparison";
const where = (condition) => `SELECT 1 FROM t WHERE ${condition}`;

ruleTests(RULE, "in every dialect", {
  valid: [
    where("a IS NULL AND b IS NOT NULL"),
    where("a = 'null' AND coalesce(b, NULL) = 1"),
    where("a IN (NULL) OR 1 = NULL"),
    where("a IS NOT DISTINCT FROM NULL OR b IS DISTINCT FROM NULL"),
    where("(a, b) <> (1, NULL)"),
    where("NOT (a NOT IN (NULL))"),
    "UPDATE t SET a = NULL, b = CASE c WHEN 1 THEN NULL ELSE NULL END WHERE id = 1",
  ],
  invalid: [
    [where("«a = NULL»"), /never true.*with IS NULL/],
    [where("a IS NOT NULL AND «a != null»"), /with IS NOT NULL/],
    where("«NULL <> a» OR «b > NULL» OR «c = CAST(NULL AS char)»"),
    where("«(a, b) = (1, NULL)»"),
    [where("«a NOT IN (1, NULL)»"), /NOT IN is never true/],
    where("«a NOT IN (NULL)»"),
    where("NOT (b = 1 OR «a IN (1, NULL)»)"),
    ["SELECT CASE a WHEN 1 THEN NULL WHEN «NULL» THEN 0 END FROM t", /WHEN NULL never matches/],
    "SELECT «a = NULL», sum(CASE WHEN «b = NULL» THEN 1 END) FROM t GROUP BY a HAVING «max(c) = NULL»",
    "UPDATE t SET a = NULL WHERE id IN (SELECT u.id FROM u JOIN v ON v.id = u.id AND «v.a = NULL»)",
  ],
});

const DOUBTFUL = ["«a IN (1, NULL)»", "«a = NULL» OR a IS NULL", "NULL IS NULL OR «a = NULL»"].map(where);
ruleTests(RULE, "by default", { valid: DOUBTFUL });
ruleTests(RULE, "under pedantic", { pedantic: true, invalid: DOUBTFUL });

ruleTests(RULE, "MySQL", {
  dialects: ["mysql", "mariadb", undefined],
  valid: [
    where("a <=> NULL"),
    where("NOT (`a` <=> NULL)"),
    "INSERT INTO t SET a = NULL ON DUPLICATE KEY UPDATE a = NULL",
  ],
});

ruleTests(RULE, "SQLite", {
  dialects: ["sqlite"],
  valid: [where("a IS (NULL) AND NULL IS b AND NULL IS NOT c"), where("a NOT IN ()")],
  invalid: [where("«a == NULL»")],
});

ruleTests(RULE, "BigQuery", { dialects: ["bigquery"], valid: [where("a NOT IN UNNEST(@ids)")] });

ruleTests(RULE, "T-SQL", {
  dialects: ["transactsql"],
  valid: ["SELECT x = NULL, @y = NULL FROM t", "SET @x = NULL; EXEC p @y = NULL; SELECT 1"],
  invalid: ["SELECT x = NULL FROM t WHERE «a = NULL»"],
});

const routine = (body) =>
  `CREATE FUNCTION f(p int = NULL) RETURNS void LANGUAGE plpgsql AS $$ DECLARE v int = NULL; BEGIN ${body} END $$`;

ruleTests(RULE, "PostgreSQL", {
  dialects: ["postgresql"],
  valid: [routine("v = NULL; v := NULL; PERFORM g(a => NULL, b := NULL);"), where("a <> ALL ($1)")],
  invalid: [
    routine("v = NULL; DELETE FROM t WHERE «a = NULL»;"),
    where("«a <> ALL (ARRAY[1, NULL])»"),
    "CREATE POLICY p ON t USING («deleted_at = NULL»)",
  ],
});

ruleTests(RULE, "in TypeScript", {
  dialects: ["postgresql"],
  filename: "a.ts",
  valid: ['db.query(`SELECT 1 FROM t WHERE a = ${id ? id : "NULL"}`)', "sql`SELECT 1 FROM t WHERE a = ${id ?? null}`"],
  invalid: ['db.query(`SELECT 1 FROM t WHERE b = 1 ${all ? "" : "AND «a = NULL»"}`)'],
});
