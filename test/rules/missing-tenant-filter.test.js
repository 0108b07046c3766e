import { expectMarks, lint, ruleTests } from "../support/lint.js";
import { TENANTS } from "../support/tenants.js";

const RULE = "missing-tenant-filter";
const POSTGRES = { ...TENANTS, dialects: ["postgresql"] };

/** These are scoped, so neither rule has anything to say. */
test.each([
  "SELECT 1 FROM tasks WHERE org_id = $1",
  "SELECT 1 FROM tasks WHERE org_id::text = ANY($1)",
  "SELECT 1 FROM orgs WHERE id = $1",
  "SELECT 1 FROM tasks WHERE is_member(org_id)",
  "SELECT 1 FROM labels WHERE org_id = $1 OR org_id IS NULL",
  "SELECT 1 FROM tasks t JOIN comments c ON c.task_id = t.id JOIN reactions r ON r.comment_id = c.id WHERE t.org_id = $1",
  "SELECT 1 FROM tasks t JOIN comments c ON c.task_id = t.id WHERE t.id = $2 AND t.org_id = $1",
  "SELECT 1 FROM tasks t LEFT JOIN labels l ON l.id = t.label_id WHERE t.org_id = $1",
  "SELECT 1 FROM tasks t JOIN uses u ON u.used = t.id WHERE t.org_id = $1",
  "SELECT 1 FROM uses u JOIN comments c ON c.task_id = u.task_id WHERE u.org_id = $1",
  "SELECT 1 FROM boards b JOIN uses u ON u.subject_id = b.id WHERE b.org_id = $1",
  "SELECT 1 FROM tasks t JOIN tasks o ON o.parent_id = t.id OR o.id = t.parent_id WHERE t.org_id = $1",
  "SELECT 1 FROM tasks t JOIN (SELECT task_id, count(*) FROM comments GROUP BY task_id) c ON c.task_id = t.id WHERE t.org_id = $1",
  "SELECT (SELECT count(*) FROM comments WHERE task_id = $2) FROM tasks WHERE id = $2 AND org_id = $1",
  "SELECT 1 FROM tasks WHERE org_id = $1 AND id NOT IN (SELECT task_id FROM comments)",
  "SELECT 1 FROM tasks t, unnest(ARRAY[t.parent_id]) u(id) JOIN tasks p ON p.id = u.id WHERE t.org_id = $1",
  "SELECT 1 FROM visible_tasks($1) v JOIN comments c ON c.task_id = v.id",
  "SELECT 1 FROM my_tasks v JOIN comments c ON c.task_id = v.id",
  "SELECT 1 FROM unheard_of x JOIN comments c ON c.task_id = x.task_id WHERE x.org_id = $1",
  "SELECT 1 FROM bills b JOIN tasks t ON t.id = b.task_id",
  "SELECT 1 FROM people, colours",
  `SELECT 1 FROM reactions r LEFT JOIN comments c ON c.id = r.comment_id LEFT JOIN tasks t ON t.id = c.task_id
   WHERE t.org_id = $1`,
  "SELECT 1 FROM tasks t JOIN blockers b ON b.task_id = t.id JOIN tasks o ON o.id = b.blocker WHERE t.org_id = $1",
  "SELECT EXISTS (SELECT 1 FROM tasks WHERE org_id = $1) FROM orgs LIMIT 1",
  "WITH n AS (INSERT INTO uses (org_id, task_id) VALUES ($1, $2) RETURNING *) SELECT 1 FROM n JOIN tasks t ON t.id = n.task_id",
  `SELECT (SELECT count(*) FROM uses WHERE task_id = $2) FROM tasks t JOIN comments c ON c.task_id = t.id
   WHERE t.id = $2 AND t.org_id = $1`,
  "DELETE FROM comments WHERE task_id IN (SELECT id FROM tasks WHERE org_id = $1 LIMIT 5)",
  "DELETE FROM comments c USING tasks t WHERE t.id = c.task_id AND t.org_id = $1",
  "DELETE FROM comments WHERE task_id = $2 AND EXISTS (SELECT 1 FROM tasks WHERE id = $2 AND org_id = $1)",
  "WITH gone AS (DELETE FROM tasks WHERE org_id = $1 RETURNING *) DELETE FROM comments WHERE task_id IN (SELECT id FROM gone)",
  `WITH RECURSIVE tree AS (SELECT id FROM tasks WHERE org_id = $1 UNION ALL SELECT k.id FROM tasks k JOIN tree ON k.parent_id = tree.id)
   SELECT 1 FROM tree JOIN comments c ON c.task_id = tree.id`,
  "CREATE TEMP TABLE picked AS SELECT id FROM tasks WHERE org_id = $1; DELETE FROM tasks WHERE id IN (SELECT id FROM picked)",
  "CREATE VIEW titles AS SELECT t.org_id, c.body FROM tasks t JOIN comments c ON c.task_id = t.id",
  "CREATE POLICY own ON comments USING (EXISTS (SELECT 1 FROM tasks t WHERE t.id = task_id))",
  "CREATE FUNCTION f() RETURNS trigger AS $$ BEGIN UPDATE tasks SET title = '' WHERE id = NEW.task_id; RETURN NEW; END $$ LANGUAGE plpgsql",
  "INSERT INTO orgs (slug) VALUES ($1)",
  "INSERT INTO comments (task_id, body) VALUES ($1, $2)",
  "-- sqllint-cross-tenant -- a report\nSELECT 1 FROM tasks",
])("scoped: %s", async (text) => {
  const { findings, summary } = await lint(text, { ...TENANTS, dialect: "postgresql" });
  expect(findings.filter(({ rule }) => [RULE, "unscoped-lookup"].includes(rule))).toEqual([]);
  expect(summary.analyzed).toBe(summary.statements);
});

ruleTests(RULE, "any tenant's rows", {
  ...POSTGRES,
  invalid: [
    [
      "SELECT 1 FROM «tasks»",
      /tasks is not filtered by org_id, so this can read any tenant's rows; add tasks.org_id = …/,
    ],
    [
      "UPDATE «tasks» SET title = '' WHERE org_id = $1 AND title = $2 OR title IS NULL",
      /an OR escapes.*change any tenant/,
    ],
    ["SELECT 1 FROM «reactions»", /reactions.comment_id → comments.task_id → tasks.org_id/],
    "SELECT 1 FROM «orgs»",
    "SELECT slug FROM «orgs» LIMIT 1",
    "SELECT 1 FROM «uses» WHERE external_id = $1",
    "SELECT 1 FROM «uses» WHERE paid = $1",
    "SELECT 1 FROM «tasks» WHERE $1 IS NULL OR org_id = $1",
    "SELECT 1 FROM «tasks» WHERE number = $1",
    "SELECT 1 FROM «tasks» WHERE person_id = $1",
    "SELECT 1 FROM «tasks t» JOIN comments c ON c.task_id = t.id",
    "SELECT 1 FROM tasks t JOIN «labels l» ON l.name = t.title WHERE t.org_id = $1",
    "SELECT 1 FROM tasks t JOIN «tasks o» ON o.person_id = t.person_id WHERE t.org_id = $1",
    "SELECT 1 FROM colours c JOIN «tasks t» ON t.colour = c.code WHERE c.code = $1",
    "SELECT 1 FROM «tasks» WHERE id IN (SELECT last_task_id FROM people)",
    "SELECT 1 FROM labels l JOIN «tasks t» ON t.label_id = l.id WHERE l.org_id = $1 OR l.org_id IS NULL",
    "SELECT 1 FROM tasks t RIGHT JOIN «comments c» ON c.task_id = t.id AND t.org_id = $1",
    "SELECT 1 FROM tasks t JOIN (SELECT task_id FROM «comments» LIMIT 9) c ON c.task_id = t.id WHERE t.org_id = $1",
    "SELECT id FROM tasks WHERE org_id = $1 UNION SELECT id FROM «labels»",
    "DELETE FROM «labels» WHERE org_id = $1 OR org_id IS NULL",
    ["INSERT INTO «tasks» (id) VALUES ($1)", /leaves out org_id, so the row has no tenant/],
    "INSERT INTO «tasks» (id, org_id) VALUES ($1, DEFAULT)",
    "INSERT INTO labels (org_id, name) SELECT $1, title FROM «tasks»",
  ],
});

ruleTests(RULE, "with no schema", {
  tenancy: { keys: ["orgId"], global: ["people"] },
  valid: [
    "SELECT 1 FROM people",
    "SELECT 1 FROM orgs WHERE id = 1",
    "SELECT 1 FROM a JOIN b ON b.a_id = a.id WHERE a.orgId = 1",
  ],
  invalid: [["SELECT 1 FROM «things»", /add things.orgId = …/]],
});

ruleTests(RULE, "where the role bypasses row-level security", {
  ...POSTGRES,
  tenancy: { ...TENANTS.tenancy, rowSecurity: false },
  invalid: ["SELECT 1 FROM «bills»"],
});

test.each([
  ["src/jobs/a.sql", "tasks"],
  ["migrations/2.sql", "tasks"],
  ["seeds/a.sql", "tasks"],
  ["src/a.sql", "«tasks»"],
])("in %s", (filename, table) => {
  const tenancy = { keys: ["org_id"], exempt: ["src/jobs"] };
  return expectMarks(`SELECT 1 FROM ${table}`, { schema: TENANTS.schema, tenancy, filename }, RULE);
});

test("a statement gets one finding, the worst of its variants'", () =>
  expectMarks("db.query(`SELECT 1 FROM «tasks» WHERE ${byId ? 'id = $1' : 'title = $1'}`, [x]);", {
    ...TENANTS,
    filename: "a.ts",
  }));

test.each([
  "export const f = (rows) => sql`WITH t AS (${rows}) SELECT 1 FROM t JOIN comments c ON c.task_id = t.id`;",
  'ads.search({ query: "SELECT tasks.cost_micros FROM tasks LIMIT 1" });',
])("what is not known may scope it: %s", (text) => expectMarks(text, { ...TENANTS, filename: "a.ts" }));

test.each([
  ["export const f = async (org) => await rows(org).select();", false],
  ["export const f = async (org) => await «rows(org).select()»;", true],
  ['export const f = async (org) => await (org ? rows(1) : knex(«"tasks"»)).select();', false],
  ["export const f = async () => await «rows().select()»;", false],
])("a helper's way for no tenant: %s", (code, pedantic) => {
  const head = `import Knex from "knex"; const knex = Knex({});
    function rows(org) { return org ? knex("tasks").where({ org_id: org }) : knex("tasks"); }\n`;
  return expectMarks(head + code, { ...TENANTS, pedantic, filename: "a.ts" }, RULE);
});
