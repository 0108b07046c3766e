import { ruleTests } from "../support/lint.js";
import { BY_TENANT, SHOP } from "../support/shop.js";

const RULE = "missing-shard-key";

ruleTests(RULE, "portable SQL", {
  sharding: BY_TENANT,
  valid: [
    "SELECT * FROM orders WHERE tenant_id = ?",
    "SELECT * FROM orders WHERE 1 + 1 = tenant_id",
    "SELECT * FROM orders WHERE tenant_id IN (1, 2)",
    "SELECT * FROM orders WHERE tenant_id = 1 AND a = 1 OR tenant_id = 2",
    "SELECT * FROM orders WHERE (tenant_id, id) IN ((1, 2), (3, 4))",
    "SELECT * FROM orders o JOIN items i ON i.tenant_id = o.tenant_id WHERE o.tenant_id = ?",
    "SELECT * FROM orders o LEFT JOIN items i USING (tenant_id) WHERE o.tenant_id = ?",
    "SELECT * FROM orders WHERE tenant_id IN (SELECT tenant_id FROM users WHERE tenant_id = ?)",
    "SELECT * FROM (SELECT * FROM orders UNION ALL SELECT * FROM items) t WHERE tenant_id = ?",
    "WITH t AS (SELECT tenant_id, count(*) FROM orders GROUP BY tenant_id) SELECT * FROM t WHERE tenant_id = ?",
    "WITH orders AS (SELECT 1) SELECT * FROM orders",
    "SELECT * FROM orders o WHERE EXISTS (SELECT 1 FROM countries WHERE o.tenant_id = 1)",
    "INSERT INTO orders (tenant_id, total) VALUES (?, ?)",
    "SELECT * FROM countries",
    "SELECT /*vt+ ALLOW_SCATTER */ * FROM orders",
    "-- sqllint-shard\nSELECT * FROM orders",
  ],
  invalid: [
    ["SELECT * FROM «orders» WHERE id = ?", /orders is not filtered by tenant_id/],
    ["SELECT * FROM «orders» WHERE tenant_id = ? AND a = 1 OR b = 2", /an OR escapes/],
    "SELECT * FROM «orders» WHERE b = 2 OR a = 1 AND tenant_id = ?",
    ["SELECT * FROM «orders» WHERE tenant_id > ?", /range/],
    ["SELECT * FROM «orders» WHERE tenant_id NOT IN (1)", /negation/],
    ["SELECT * FROM «orders» WHERE abs(tenant_id) = ?", /wrapped in a function/],
    ["SELECT * FROM «orders o» LEFT JOIN countries c ON c.code = o.country AND o.tenant_id = ?", /outer join's ON/],
    ["SELECT * FROM «orders o» JOIN «items i» ON i.tenant_id = o.tenant_id", /not filtered itself/],
    ["SELECT * FROM (SELECT * FROM «orders» LIMIT 5) t WHERE tenant_id = ?", /keeps the outer filter/],
    "SELECT * FROM orders o JOIN «items i» ON i.order_id = o.id WHERE o.tenant_id = ?",
    ["INSERT INTO «orders» (total) VALUES (?)", /leaves out tenant_id/],
    "UPDATE «orders» SET total = 0 WHERE id = ?",
    "SELECT * FROM «orders» WHERE tenant_id IN (SELECT tenant_id FROM «users» WHERE is_admin)",
    "SELECT * FROM «orders o» WHERE EXISTS (SELECT count(*) FROM countries WHERE o.tenant_id = 1)",
    "SELECT * FROM «orders o» WHERE EXISTS (SELECT 1 FROM countries WHERE o.tenant_id = 1 UNION SELECT 1 FROM flags)",
    "DELETE FROM «orders»",
    "INSERT INTO «orders» DEFAULT VALUES",
  ],
});

ruleTests(RULE, "keys, with no schema", {
  sharding: { keys: ["account_id", "account_guid"], reference: ["countries"] },
  valid: [
    "SELECT * FROM t WHERE account_guid = ?",
    "SELECT * FROM countries",
    "SELECT * FROM information_schema.tables",
  ],
  invalid: ["SELECT * FROM «t»"],
});

ruleTests(RULE, "keys, with a schema", {
  schema: `${SHOP} CREATE TABLE notes (id int, tenant_id int DEFAULT 1);`,
  sharding: { keys: ["tenant_id"] },
  valid: ["SELECT * FROM flags", "SELECT * FROM not_in_the_schema", "INSERT INTO notes (id) VALUES (1)"],
  invalid: ["SELECT * FROM «orders»"],
});

ruleTests(RULE, "a key with capitals", {
  sharding: { keys: ["tenantId"] },
  invalid: [["SELECT * FROM «t»", /not filtered by tenantId.*add t\.tenantId/]],
});

ruleTests(RULE, "a composite key", {
  sharding: { tables: { events: ["region", "tenant_id"] } },
  valid: ["SELECT * FROM events WHERE region = ? AND tenant_id = ?"],
  invalid: [["SELECT * FROM «events» WHERE region = ?", /not filtered by tenant_id/]],
});

ruleTests(RULE, "PostgreSQL", {
  dialects: ["postgresql"],
  sharding: BY_TENANT,
  valid: [
    "SELECT * FROM orders WHERE tenant_id = ANY($1::int[])",
    "SELECT * FROM orders WHERE tenant_id = current_setting('app.tenant')::int",
    "CREATE POLICY p ON orders USING (user_id = 1)",
    "CREATE FUNCTION f(t int) RETURNS int LANGUAGE sql AS 'SELECT 1 FROM orders WHERE tenant_id = t'",
  ],
  invalid: ["SELECT * FROM «orders» WHERE tenant_id::text = $1", "SELECT * FROM «public.orders»"],
});

ruleTests(RULE, "no sharding", { valid: ["SELECT * FROM orders"] });

ruleTests(RULE, "a query that can give no row", {
  sharding: BY_TENANT,
  valid: [
    "SELECT * FROM orders WHERE false",
    "DELETE FROM orders WHERE status = ? AND 1 = 0",
    "SELECT * FROM orders WHERE 1 = 0 OR 0 = 1",
    "SELECT * FROM orders LIMIT 0",
  ],
  invalid: [
    "SELECT * FROM «orders» WHERE 1 = 0 OR status = ?",
    "SELECT * FROM «orders» LEFT JOIN countries ON false",
    "SELECT id FROM orders WHERE false UNION SELECT id FROM «items»",
  ],
});

ruleTests(RULE, "views", {
  sharding: BY_TENANT,
  valid: [
    "SELECT tenant_id AS tenant, total FROM orders",
    "SELECT * FROM orders",
    "SELECT o.*, i.price FROM orders o JOIN items i ON i.tenant_id = o.tenant_id",
    "SELECT tenant_id, count(*) FROM orders GROUP BY tenant_id",
    "WITH t AS (SELECT * FROM orders) SELECT tenant_id FROM t UNION ALL SELECT tenant_id FROM items",
  ].map((query) => `CREATE VIEW v AS ${query}`),
  invalid: [
    "SELECT total FROM «orders»",
    "SELECT o.tenant_id, i.price FROM orders o JOIN «items i» ON i.order_id = o.id",
    "SELECT tenant_id FROM «orders» LIMIT 5",
    "SELECT max(tenant_id) FROM «orders»",
  ].map((query) => `CREATE VIEW v AS ${query}`),
});

ruleTests(RULE, "DEFAULT as a value", {
  dialects: ["postgresql", "mysql", "mariadb", "transactsql"],
  schema: `${SHOP} DROP TABLE items; CREATE TABLE items (tenant_id int DEFAULT 1);`,
  sharding: BY_TENANT,
  valid: ["INSERT INTO orders (id, tenant_id) VALUES (DEFAULT, 1)", "INSERT INTO items (tenant_id) VALUES (DEFAULT)"],
  invalid: [
    ["INSERT INTO «orders» (id, tenant_id) VALUES (1, 1), (2, DEFAULT)", /gives DEFAULT for tenant_id/],
    "INSERT INTO «orders» VALUES (1, DEFAULT, 2, 'open', 3)",
  ],
});

ruleTests(RULE, "an alias in SQLite's WHERE", {
  dialects: ["sqlite"],
  schema: SHOP,
  sharding: BY_TENANT,
  valid: ["SELECT tenant_id AS t FROM orders WHERE t = 1"],
  invalid: ["SELECT tenant_id AS total FROM «orders» WHERE total = 1"],
});

ruleTests(RULE, "SQLite reads an alias in WHERE", {
  dialects: ["sqlite"],
  sharding: { keys: ["tenant_id"] },
  valid: ["SELECT tenant_id AS t FROM orders WHERE t = 1"],
  invalid: ["SELECT total AS t FROM «orders» WHERE t = 1"],
});
