import { ruleTests } from "../support/lint.js";
import { BY_TENANT, SHOP } from "../support/shop.js";

const RULE = "cartesian-product";

ruleTests(RULE, "portable SQL", {
  valid: [
    "SELECT * FROM users u, orders o WHERE o.user_id = u.id",
    "SELECT * FROM users U, orders o WHERE O.user_id = u.id",
    "SELECT * FROM users u JOIN orders o ON lower(o.email) = lower(u.email)",
    "SELECT * FROM a, b WHERE a.x BETWEEN b.low AND b.high",
    "SELECT * FROM a, b WHERE CASE WHEN a.x > 0 THEN b.y ELSE 0 END = 1",
    "SELECT * FROM a, b WHERE a.x IN (SELECT c.x FROM c WHERE c.y = b.y)",
    "SELECT * FROM a JOIN b USING (id) NATURAL JOIN c",
    "SELECT * FROM a CROSS JOIN b",
    "SELECT * FROM a JOIN b ON true",
    "SELECT * FROM a JOIN b ON 1 = 1",
    "SELECT * FROM a JOIN b ON a.x = b.x, c WHERE c.y = b.y",
    "SELECT * FROM a, b WHERE a.x = :x AND b.x = :x",
    "SELECT * FROM a JOIN b ON (b.x, b.y) = (:x, :y) WHERE a.x = :x",
    `SELECT * FROM (SELECT * FROM a WHERE a.x = :x) d, b, c
     WHERE b.x = :x AND (c.y = d.y AND c.z = 1 OR c.y = b.y AND c.z = 2)`,
    "SELECT * FROM a, (SELECT count(*) AS n FROM b) t",
    "SELECT * FROM a, (SELECT x FROM b LIMIT 1) t",
    "SELECT * FROM a, (SELECT 1 AS one) t",
    "WITH total AS (SELECT sum(x) AS s FROM b) SELECT * FROM a, total",
    "SELECT * FROM a, (SELECT y FROM b WHERE b.owner = :me) t WHERE a.owner = :me",
    "SELECT * FROM a, b WHERE a.id = 1 AND b.id = 2",
    "SELECT * FROM a LEFT JOIN b ON b.id = ?",
    "SELECT * FROM a, b WHERE a.x = b.x OR a.y = b.y",
    "SELECT * FROM a, b WHERE a.x = b.x AND (a.y = 1 OR b.y = 2)",
    "SELECT * FROM a, b WHERE x = y",
    "SELECT (SELECT 1 FROM b, c WHERE b.a_id = a.id AND c.a_id = a.id) FROM a",
    "INSERT INTO grants SELECT r.id, p.id FROM roles r, rights p WHERE r.id IN (1, 2) AND p.id IN (3, 4)",
  ],
  invalid: [
    ["SELECT * FROM users, «orders»", /nothing joins orders to users/],
    "SELECT * FROM users u, «orders o» WHERE o.id = 123",
    "SELECT * FROM users u JOIN orders o ON o.user_id = u.id JOIN «products p» ON o.id = u.id",
    "SELECT * FROM users u JOIN «orders o»",
    "SELECT * FROM users u LEFT JOIN «orders o» ON o.status = ?",
    "SELECT * FROM a JOIN b ON a.x = b.x, «c»",
    "SELECT * FROM «a», b, c WHERE b.x = c.x",
    "SELECT * FROM a, «b», «c»",
    "SELECT * FROM a, «b» WHERE a.x = a.y",
    "SELECT * FROM a, «b» WHERE a.due = current_date AND b.born = current_date",
    "SELECT * FROM a, «b» WHERE a.x = :x AND b.y = :y",
    "SELECT * FROM a, «(SELECT y FROM b WHERE b.y = :y) t» WHERE a.x = :x",
    ["SELECT * FROM a, «b» WHERE a.x = b.x AND a.y = 1 OR a.y = 2", /an OR escapes.*put brackets/],
    "SELECT * FROM a, «b» WHERE a.y = 2 OR a.y = 1 AND a.x = b.x",
    ["SELECT * FROM a, b, «c» WHERE x = y", /too few conditions/],
    "SELECT * FROM a, «(SELECT k, count(*) FROM b GROUP BY k) t»",
    "WITH t AS (SELECT * FROM a, «b») SELECT * FROM t",
    "SELECT x FROM c UNION SELECT a.x FROM a, «b»",
    "INSERT INTO c SELECT a.x FROM a, «b»",
    "DELETE FROM c WHERE id IN (SELECT a.x FROM a, «b»)",
    "CREATE VIEW v AS SELECT a.x FROM a, «b»",
    "SELECT 'é😀' FROM клиенты, «заказы»",
  ],
});

ruleTests(RULE, "with a schema", {
  schema: SHOP,
  sharding: BY_TENANT,
  valid: [
    "SELECT * FROM users, orders WHERE user_id = users.id",
    "SELECT * FROM users, countries WHERE email = ? AND code = ?",
    "SELECT * FROM :schema.users, :schema.countries WHERE email = ? AND code = ?",
    "SELECT * FROM users u, orders o WHERE added_later = u.id",
  ],
  invalid: [
    ["SELECT * FROM users u, «orders o» WHERE status = 'open'", /add o\.user_id = u\.id/],
    "SELECT * FROM users, «orders» WHERE total = user_id",
    "INSERT INTO c SELECT u.id, i.id FROM users u JOIN «items i» ON i.tenant_id = ?",
    ["SELECT * FROM users u JOIN «orders o» ON o.tenant_id = u.tenant_id", /only the shard key/],
    "SELECT * FROM users u, «(SELECT * FROM orders WHERE tenant_id = :t) o» WHERE u.tenant_id = :t",
  ],
});

ruleTests(RULE, "quoted names", {
  dialects: ["postgresql"],
  schema: 'CREATE TABLE "Order" ("userId" int REFERENCES "User" (id))',
  invalid: [['SELECT * FROM "User", «"Order"»', /add "Order"\."userId" = "User"\.id/]],
});

ruleTests(RULE, "PostgreSQL", {
  dialects: ["postgresql"],
  valid: [
    "SELECT * FROM a, LATERAL (SELECT * FROM b WHERE b.x = a.x) t",
    "SELECT * FROM a, unnest(a.tags) tag, generate_series(1, 3) n, (VALUES (1), (2)) v (x)",
    "WITH RECURSIVE t AS (SELECT 1 AS n UNION ALL SELECT a.n FROM a, t WHERE a.parent = t.n) SELECT * FROM t",
    "UPDATE job SET at = now() FROM (SELECT at FROM job o WHERE o.name = $1) old WHERE job.name = $1",
    "WITH mine AS (SELECT * FROM a WHERE owner = $1) SELECT * FROM (SELECT * FROM mine) m, b WHERE b.id = $1",
    "SELECT * FROM (SELECT x FROM a WHERE owner = $1 UNION SELECT x FROM c WHERE owner = $1) m, b WHERE b.id = $1",
  ],
  invalid: [
    "UPDATE a SET x = b.x FROM «b» WHERE b.y = 1",
    "DELETE FROM a USING «b» WHERE b.y = 1",
    "SELECT * FROM a JOIN «b» ON b.y = 1 CROSS JOIN LATERAL (SELECT tag FROM unnest(b.tags) tag) t",
    "MERGE INTO a USING «b» ON b.y = 1 WHEN MATCHED THEN DELETE",
    "SELECT * FROM a, LATERAL «(SELECT * FROM b) t»",
    "DO $$ BEGIN PERFORM 1 FROM a, «b»; END $$",
    "CREATE FUNCTION f(wanted int) RETURNS void LANGUAGE plpgsql AS $$ DECLARE n int; BEGIN SELECT count(*) INTO n FROM a, «b» WHERE a.x = wanted; END $$",
  ],
});

ruleTests(RULE, "MySQL", {
  dialects: ["mysql", "mariadb"],
  valid: [
    "UPDATE a JOIN b ON a.x = b.x SET a.y = b.y",
    "SELECT * FROM a STRAIGHT_JOIN b FORCE INDEX (i) ON a.x <=> b.x",
  ],
  invalid: [
    "UPDATE a, «b» SET a.y = b.y",
    "DELETE a FROM a JOIN «b» WHERE b.y = 1",
    "SELECT * FROM `a`, «`b`» LIMIT ?, ?",
    "CREATE TRIGGER t AFTER INSERT ON c FOR EACH ROW BEGIN UPDATE a, «b» SET a.n = 1 WHERE a.x = NEW.x; END",
  ],
});

ruleTests(RULE, "the other dialects", {
  dialects: ["transactsql", "bigquery", "snowflake", "redshift"],
  valid: ["SELECT * FROM a LEFT JOIN b ON a.x = b.x", "SELECT * FROM a CROSS JOIN b"],
  invalid: ["SELECT * FROM a, «b»", "SELECT * FROM a JOIN b ON a.x = b.x, «c»"],
});

ruleTests(RULE, "a side that its own ON keeps to one row", {
  valid: [
    "SELECT * FROM a JOIN b ON b.id = ?",
    "SELECT * FROM a JOIN b ON b._id = ? AND b.live JOIN c ON c.b_id = b._id",
    "SELECT * FROM a LEFT JOIN b ON b._id = ?",
    "SELECT * FROM a, b WHERE a.rowid = 1 AND b.rowid = 2",
  ],
  invalid: [
    "SELECT * FROM a JOIN «b» ON a.id = ?",
    "SELECT * FROM a JOIN «b» ON b.id > 2",
    "SELECT * FROM a JOIN «b» ON b.id = ? OR b.live",
    "SELECT * FROM «a» JOIN b ON b.live JOIN c ON c.id = ? AND c.b_id = b.id",
  ],
});

describe.each([
  ["(id int PRIMARY KEY CHECK (id = 1))", true],
  ["(id boolean PRIMARY KEY DEFAULT true, CONSTRAINT one CHECK (id))", true],
  ["(k text UNIQUE, CHECK ((((k)::text = 'x'::text) AND (n > 0))), n int)", true],
  ["(id int PRIMARY KEY); ALTER TABLE t ADD CHECK (id IN (1)); ALTER TABLE t RENAME id TO k", true],
  ["(n int); CREATE UNIQUE INDEX ON t ((true))", true],
  ["(n int); CREATE UNIQUE INDEX ON t ((1)) WHERE n > 0", false],
  ["(id int CHECK (id = 1))", false],
  ["(id int PRIMARY KEY CHECK (id IN (1, 2)))", false],
  ["(id int PRIMARY KEY CHECK (id = 1 OR id = 2))", false],
  ["(id int PRIMARY KEY CHECK (id IS NOT NULL), n int, CHECK (id = n), CHECK (id = 1::int + n))", false],
  ["(id int, n int, PRIMARY KEY (id, n), CHECK (id = 1))", false],
  ["(id int PRIMARY KEY CHECK (id = 1)); ALTER TABLE t DROP CONSTRAINT t_id_check", false],
  ["(id int PRIMARY KEY CONSTRAINT one CHECK (id = 1)); ALTER TABLE t DROP CONSTRAINT one", false],
])("CREATE TABLE t %s", (body, hasOneRow) => {
  const queries = ["SELECT * FROM a, «t»", "WITH c AS (SELECT * FROM t) DELETE FROM a USING «c»"];
  ruleTests(RULE, hasOneRow ? "has one row" : "may have many", {
    dialects: ["postgresql"],
    schema: `CREATE TABLE t ${body}`,
    [hasOneRow ? "valid" : "invalid"]: queries,
  });
});

const SEEDS = [
  "INSERT INTO grants SELECT r.id, p.id FROM roles r, «rights p» WHERE r.name = 'admin'",
  "INSERT INTO grants SELECT r.id, p.id FROM roles r, «rights p» WHERE p.verb = 'read' AND r.rank IN (1, 2)",
  "INSERT INTO grants SELECT r.id, p.id FROM roles r, «rights p» WHERE p.code LIKE 'a%' OR p.code = ANY (ARRAY['b'])",
  "WITH r AS (SELECT id FROM roles WHERE slug = 'a') INSERT INTO grants SELECT r.id, p.id FROM r, «rights p»",
  "WITH r AS (INSERT INTO roles VALUES (1), (2) RETURNING id) INSERT INTO grants SELECT * FROM r, «rights»",
  "UPDATE users SET role_id = r.id FROM «roles r» WHERE r.name = 'member'",
  "DO $$ BEGIN PERFORM 1 FROM pg_class c, «pg_namespace n» WHERE c.relname = 'a' AND n.nspname = 'b'; END $$",
];
const POSTGRES = { dialects: ["postgresql"] };

for (const filename of ["migrations/2_fill.sql", "seed.sql", "tests/a.sql"]) {
  ruleTests(RULE, `rows picked by literals in ${filename}`, {
    ...POSTGRES,
    filename,
    valid: SEEDS,
    invalid: [
      "INSERT INTO c SELECT a.id, b.id FROM a, «b» WHERE b.status = 'paid'",
      "INSERT INTO c SELECT a.id, b.id FROM a, «b» WHERE b.name = $1",
      "SELECT * FROM (SELECT * FROM (SELECT * FROM a WHERE owner = $2) i) m, «b» WHERE b.owner = $1",
      "INSERT INTO c SELECT a.id, b.id FROM a, «b» WHERE a.x = b.x AND b.name = 'x' OR b.name = 'y'",
      "UPDATE a SET x = b.x FROM «b» WHERE a.name = 'x'",
      "DELETE FROM a USING «b» WHERE b.name = 'x'",
      "CREATE VIEW v AS SELECT a.x FROM a, «b» WHERE a.name = 'x' AND b.name = 'y'",
    ],
  });
}
ruleTests(RULE, "rows picked by literals elsewhere", { ...POSTGRES, invalid: SEEDS });
ruleTests(RULE, "seeds under pedantic", { ...POSTGRES, filename: "seed.sql", pedantic: true, invalid: SEEDS });

const CONTEXTS = [
  "SELECT * FROM countries c, «users me» WHERE me.id = (SELECT auth.uid())",
  "SELECT * FROM orders, «app_settings»",
  "SELECT u.id FROM users u, «users me» WHERE me.id = $1 ORDER BY u.place <-> me.place",
  "SELECT o.total - base.total FROM orders o, «orders base» WHERE base.id = $1",
  "INSERT INTO visits SELECT u.id, c.code FROM users u, «countries c» WHERE c.code = $1",
  "UPDATE flags SET enabled = u.is_admin FROM «users u» WHERE u.id = $1",
];

ruleTests(RULE, "one row as the context of many", {
  ...POSTGRES,
  schema: SHOP,
  valid: CONTEXTS,
  invalid: [
    "SELECT * FROM orders o, «users me» WHERE me.id = auth.uid()",
    "SELECT * FROM orders, «user_settings»",
    "SELECT u.email, boss.email FROM users u, «users boss» WHERE u.id = $1",
    "UPDATE orders SET status = u.country FROM «users u» WHERE u.id = $1",
    "UPDATE users SET is_admin = f.enabled FROM «flags f» WHERE users.id = $1",
  ],
});
ruleTests(RULE, "contexts under pedantic", { ...POSTGRES, schema: SHOP, pedantic: true, invalid: CONTEXTS });

ruleTests(RULE, "other ways to write one row, or a list", {
  ...POSTGRES,
  pedantic: true,
  valid: [
    "WITH params AS (SELECT $1::date AS since), days (d) AS (VALUES (1), (2)) SELECT * FROM a, params, days",
    "WITH days AS (SELECT generate_series(1, 7) AS d) SELECT * FROM a, days",
    "WITH me AS (SELECT * FROM users WHERE id = auth.uid()) SELECT * FROM a, me",
    "WITH made AS (INSERT INTO b (x) VALUES ($1) RETURNING id) INSERT INTO c SELECT a.id, made.id FROM a, made",
    "WITH moved AS (UPDATE b SET x = 1 WHERE id = $1 RETURNING x) UPDATE a SET x = moved.x FROM moved",
    "SELECT * FROM a, (SELECT x FROM b ORDER BY x FETCH FIRST ROW ONLY) t",
    "SELECT * FROM a, b WHERE false",
  ],
});

const CHOSEN = [
  "SELECT * FROM users u JOIN «badges b» ON b.name = 'Founder'",
  "SELECT * FROM users u JOIN «tags t» ON t.id = ANY($1)",
  "SELECT * FROM users u JOIN «tags t» ON t.id IN (1, 2)",
  "SELECT * FROM users u JOIN «badges b» ON b.id IS NOT NULL",
  "SELECT * FROM users u LEFT JOIN «themes t» ON t.scope = 'global'",
  "SELECT * FROM users u LEFT JOIN «themes t» ON t.is_default",
  "INSERT INTO awards SELECT u.id, b.id FROM users u JOIN «badges b» ON b.kind = $1",
  "INSERT INTO awards SELECT u.id, o.id FROM users u JOIN «orders o» ON o.id = ANY($1)",
  `WITH old AS (SELECT n FROM stakes WHERE owner = $1),
     saved AS (INSERT INTO stakes VALUES ($1, $2) ON CONFLICT (owner) DO UPDATE SET n = $2 RETURNING n),
     change AS (SELECT saved.n - old.n AS n FROM saved LEFT JOIN old ON true)
   UPDATE pots SET n = pots.n + change.n FROM «change» WHERE pots.round = $3`,
];

ruleTests(RULE, "rows that a JOIN chooses", {
  ...POSTGRES,
  schema: SHOP,
  valid: CHOSEN,
  invalid: [
    "SELECT * FROM users u JOIN «badges b» ON b.archived = 0",
    "SELECT * FROM users u JOIN «badges b» ON u.email = 'a'",
    "SELECT * FROM users u JOIN «badges b» ON b.owner_id IS NOT NULL",
    "SELECT * FROM users u JOIN «badges b» ON b.id IS NULL",
    "SELECT * FROM users u JOIN «orders o» ON o.id = ANY($1)",
    "INSERT INTO awards SELECT u.id, o.id FROM users u JOIN «orders o» ON o.status = 'paid'",
    `WITH saved AS (INSERT INTO stakes VALUES ($1) RETURNING n), change AS (SELECT b.n FROM saved LEFT JOIN b ON true)
     UPDATE pots SET n = change.n FROM «change»`,
  ],
});
ruleTests(RULE, "chosen rows under pedantic", { ...POSTGRES, schema: SHOP, pedantic: true, invalid: CHOSEN });
