import { ruleTests } from "../support/lint.js";
import { TENANTS } from "../support/tenants.js";

const UPSERT = "(id, org_id, number) VALUES ($1, $2, $3) ON CONFLICT";

ruleTests("unscoped-lookup", "rows picked by an id", {
  ...TENANTS,
  dialects: ["postgresql"],
  valid: [
    "SELECT 1 FROM tasks WHERE id = $1 AND org_id = $2",
    "SELECT 1 FROM tasks t, labels l WHERE t.id = $1",
    `INSERT INTO tasks ${UPSERT} (org_id, number) DO UPDATE SET title = ''`,
    `INSERT INTO tasks ${UPSERT} (id) DO UPDATE SET title = '' WHERE tasks.org_id = $2`,
    `INSERT INTO tasks ${UPSERT} (id) DO NOTHING`,
    `INSERT INTO tasks ${UPSERT} ON CONSTRAINT some_key DO UPDATE SET title = ''`,
    "INSERT INTO comments (id, task_id) SELECT id, id FROM tasks WHERE org_id = $1 ON CONFLICT (id) DO UPDATE SET body = ''",
  ],
  invalid: [
    ["DELETE FROM «tasks» WHERE id = $1", /tasks is picked by id alone.*add tasks.org_id = …/],
    ["SELECT 1 FROM «comments» WHERE task_id = ANY($1)", /comments.task_id → tasks.org_id/],
    "SELECT 1 FROM «tasks» WHERE id = $1 OR token = $2",
    "SELECT 1 FROM «orgs» WHERE slug = $1",
    "SELECT 1 FROM «boards» WHERE id = $1",
    "SELECT 1 FROM «uses» WHERE task_id = $1",
    "SELECT 1 FROM «uses» WHERE subject_id = $1",
    "SELECT 1 FROM comments c JOIN «tasks t» ON t.id = c.task_id WHERE t.token = $1",
    "SELECT 1 FROM people p JOIN «tasks t» ON t.org_id = p.org_id WHERE p.id = $1",
    "SELECT 1 FROM unnest($1::int[]) u(id) JOIN «tasks t» ON t.id = u.id",
    "SELECT 1 FROM «comments c» LEFT JOIN tasks t ON t.id = $1 AND t.org_id = $2 WHERE c.task_id = $1",
    "SELECT 1 FROM tasks WHERE id = $1 AND org_id = $2 UNION SELECT 1 FROM «comments» WHERE task_id = $1",
    [`INSERT INTO «tasks» ${UPSERT} (id) DO UPDATE SET title = ''`, /upsert finds its row of tasks by id alone/],
  ],
});

ruleTests("unscoped-lookup", "an upsert on any key", {
  ...TENANTS,
  dialects: ["mysql"],
  valid: ["INSERT INTO tasks (org_id, number) VALUES (?, ?) ON DUPLICATE KEY UPDATE title = ''"],
  invalid: ["INSERT INTO «tasks» (id, org_id, number) VALUES (?, ?, ?) ON DUPLICATE KEY UPDATE title = ''"],
});
