import { ruleTests } from "../support/lint.js";

const RULE = "unknown-table";

ruleTests(RULE, "portable SQL", {
  valid: [
    "SELECT users.id FROM users",
    "SELECT app.users.id FROM app.users",
    "SELECT (SELECT u.id FROM orders) FROM users u",
  ],
  invalid: [
    "SELECT «o.id», o.total FROM users u",
    ["SELECT «users.id» FROM users u", /users is called u here/],
    "SELECT «o.id» FROM (SELECT id FROM orders o) t",
  ],
});

ruleTests(RULE, "PostgreSQL", {
  dialects: ["postgresql"],
  valid: [
    "INSERT INTO t (a) VALUES (1) ON CONFLICT (a) DO UPDATE SET a = excluded.a",
    "UPDATE t SET a = 1 RETURNING WITH (OLD AS o, NEW AS n) o.a, n.a",
    "DO $$ DECLARE r record; BEGIN UPDATE t SET a = r.a WHERE id = r.id; END $$",
  ],
  invalid: ['SELECT «u.id» FROM users "U"'],
});

ruleTests("unknown-table", "a struct's field, where no engine is known", {
  dialects: [undefined],
  filename: "chart.ts",
  valid: ['export const chart = { query: "SELECT fault.kind FROM runs GROUP BY fault.kind" };'],
  invalid: [
    'export const chart = { query: "SELECT «f.kind» FROM runs r" };',
    'export const chart = { query: "SELECT «runs.kind» FROM runs r" };',
    'await pool.query("SELECT «fault.kind» FROM runs");',
  ],
});
