import { ruleTests } from "../support/lint.js";

const RULE = "wrong-join";
const schema = `
  CREATE TABLE shops (id int PRIMARY KEY, name text);
  CREATE TABLE countries (code char(2) PRIMARY KEY);
  CREATE TABLE flags (iso char(2) PRIMARY KEY);
  CREATE TABLE users (id int PRIMARY KEY, shop_id int REFERENCES shops (id), boss_id int REFERENCES users (id),
    country char(2) REFERENCES countries (code), age int);
  CREATE TABLE orders (id int PRIMARY KEY, user_id int REFERENCES users (id), total int);
  CREATE TABLE reviews (id int PRIMARY KEY, author int REFERENCES users (id));
  CREATE TABLE cards (id int PRIMARY KEY REFERENCES users (id));
  CREATE TABLE wallets (user_id int PRIMARY KEY);
  CREATE TABLE user_settings (id int PRIMARY KEY);
  CREATE TABLE profiles (id int PRIMARY KEY);
  CREATE TABLE archived_orders (id int PRIMARY KEY);
  CREATE TABLE likes (id int PRIMARY KEY, target_type text, target_id int REFERENCES orders (id), ref int);
  CREATE TABLE shelves (shop_id int, code int, size int, PRIMARY KEY (shop_id, code));
  CREATE TABLE boxes (id int PRIMARY KEY, shop_id int, shelf int, size int,
    FOREIGN KEY (shop_id, shelf) REFERENCES shelves (shop_id, code));
  CREATE TABLE lamps (id int PRIMARY KEY, shop_id int, shelf int,
    FOREIGN KEY (shop_id, shelf) REFERENCES shelves (shop_id, code));
  CREATE TABLE tills (id int PRIMARY KEY, shop_id int, UNIQUE (shop_id, id));
  CREATE TABLE sales (id int PRIMARY KEY, shop_id int, till_id int,
    FOREIGN KEY (shop_id, till_id) REFERENCES tills (shop_id, id));`;

ruleTests(RULE, "keys of different tables", {
  schema,
  valid: [
    "SELECT 1 FROM users u JOIN orders o ON o.user_id = u.id",
    "SELECT 1 FROM reviews r JOIN orders o ON o.user_id = r.author",
    "SELECT 1 FROM cards c JOIN orders o ON o.user_id = c.id",
    "SELECT 1 FROM users u JOIN users b ON b.id = u.boss_id",
    "SELECT 1 FROM users u JOIN orders o ON o.total = u.id",
    "SELECT 1 FROM users u JOIN likes l ON l.ref = u.id",
    "SELECT 1 FROM reviews r JOIN likes l ON l.target_id = r.id AND l.target_type = 'review'",
    "SELECT 1 FROM users u JOIN orders o ON o.user_id = u.id AND o.id = u.id",
    "INSERT INTO orders (id) SELECT u.id FROM users u WHERE NOT EXISTS (SELECT 1 FROM orders o WHERE o.id = u.id)",
    "SELECT 1 FROM users u JOIN unknown x ON x.id = u.id",
    "SELECT 1 FROM boxes b JOIN shops s ON s.id = b.shop_id",
    "SELECT 1 FROM users WHERE id IN (SELECT user_id FROM orders)",
    "SELECT 1 FROM users u JOIN (SELECT user_id AS id FROM orders) o ON o.id = u.id",
    "SELECT 1 FROM users u JOIN (SELECT id FROM orders UNION SELECT id FROM users) o ON o.id = u.id",
    "SELECT 1 FROM orders WHERE id IN (SELECT user_id FROM shops)",
  ],
  invalid: [
    ["SELECT 1 FROM users u JOIN orders o ON «o.id = u.id»", /o.id is a key of orders.*write o.user_id = u.id/],
    ["SELECT 1 FROM orders o JOIN shops s ON «s.id = o.user_id»", /o.user_id is a key of users/],
    "SELECT 1 FROM orders o, reviews r WHERE «o.id = r.id»",
    "SELECT 1 FROM users u JOIN orders o ON «o.user_id = u.shop_id»",
    "SELECT 1 FROM users u JOIN users b ON «b.id = u.shop_id»",
    "SELECT 1 FROM users u JOIN shops s ON «s.id = u.country»",
    "SELECT 1 FROM cards c JOIN orders o ON «o.id = c.id»",
    ["SELECT 1 FROM users JOIN «orders USING (id)»", /; compare columns that lead to one table/],
    "SELECT 1 FROM users NATURAL JOIN «orders»",
    "SELECT 1 FROM users WHERE id NOT IN (SELECT «id» FROM orders)",
    "SELECT (SELECT count(*) FROM orders o WHERE «o.id = u.id») FROM users u",
    "WITH o AS (SELECT * FROM orders) SELECT 1 FROM users u JOIN (SELECT id AS k FROM o) d ON «d.k = u.id»",
    "INSERT INTO orders (user_id) SELECT u.id FROM users u WHERE NOT EXISTS (SELECT 1 FROM orders o WHERE «o.id = u.id»)",
    "DELETE FROM users WHERE EXISTS (SELECT 1 FROM orders o WHERE «o.id = users.id»)",
  ],
});

ruleTests(RULE, "keys that are shared with no foreign key", {
  schema: `${schema} CREATE TABLE jobs (id serial PRIMARY KEY); CREATE TABLE runs (id serial PRIMARY KEY);
    CREATE TABLE sites (id varchar(64) PRIMARY KEY); CREATE TABLE themes (id varchar(64) PRIMARY KEY);
    CREATE TABLE facts (id int, day date, PRIMARY KEY (day, id));`,
  dialects: ["postgresql"],
  valid: [
    "SELECT 1 FROM orders o JOIN wallets w ON w.user_id = o.user_id",
    "SELECT 1 FROM users u JOIN user_settings s ON s.id = u.id",
    "SELECT 1 FROM orders o JOIN profiles p ON p.id = o.user_id",
    "SELECT 1 FROM orders o JOIN archived_orders a ON a.id = o.id",
    "SELECT 1 FROM users u JOIN flags f ON f.iso = u.country",
    "SELECT 1 FROM sites s JOIN themes t ON t.id = s.id",
    "SELECT 1 FROM facts f JOIN orders o ON o.id = f.id",
    "SELECT 1 FROM jobs j JOIN reviews r ON r.id = j.id",
  ],
  invalid: ["SELECT 1 FROM jobs j JOIN runs r ON «r.id = j.id»"],
});

ruleTests(RULE, "the rc's references", {
  schema,
  references: { "likes.ref": "shops.id", "reviews.id": "orders.id" },
  valid: ["SELECT 1 FROM orders o JOIN reviews r ON o.id = r.id"],
  invalid: ["SELECT 1 FROM users u JOIN likes l ON «l.ref = u.id»"],
});

const HALF = "SELECT 1 FROM boxes b JOIN shelves s ON «s.code = b.shelf»";

ruleTests(RULE, "composite keys", {
  schema,
  valid: [
    `${HALF} AND s.shop_id = b.shop_id`,
    `${HALF} WHERE s.shop_id = 1 AND b.shop_id = 1`,
    `${HALF} JOIN shops p ON p.id = s.shop_id AND p.id = b.shop_id`,
    `${HALF} AND s.shop_id <> b.shop_id`,
    "SELECT 1 FROM boxes b JOIN shelves s USING (shop_id) WHERE s.code = b.shelf",
    "SELECT 1 FROM boxes b JOIN shelves s ON (s.shop_id, s.code) = (b.shop_id, b.shelf)",
    "SELECT 1 FROM boxes WHERE (shop_id, shelf) IN (SELECT shop_id, code FROM shelves)",
    "SELECT 1 FROM boxes b JOIN (SELECT * FROM shelves WHERE shop_id = 1) s ON s.code = b.shelf",
    "SELECT 1 FROM boxes b JOIN shelves s ON s.shop_id = b.shop_id AND s.size = b.size",
    "SELECT 1 FROM boxes b JOIN shelves s ON s.shop_id = b.shop_id AND s.code <> b.shelf",
    "SELECT 1 FROM sales s JOIN tills t ON t.id = s.till_id",
  ],
  invalid: [
    [HALF, /part of the foreign key to shelves.*add b.shop_id = s.shop_id/],
    `${HALF} WHERE b.shop_id = 1`,
    `${HALF} JOIN lamps l ON l.shop_id = s.shop_id AND l.shelf = s.code`,
    "SELECT 1 FROM boxes b JOIN shelves s ON «s.shop_id = b.shop_id»",
    "SELECT 1 FROM boxes WHERE shelf IN (SELECT «code» FROM shelves)",
    "SELECT 1 FROM shelves s WHERE EXISTS (SELECT 1 FROM boxes b WHERE «b.shelf = s.code»)",
  ],
});

ruleTests(RULE, "a shard key, which other rules ask for", { schema, sharding: { keys: ["shop_id"] }, valid: [HALF] });

ruleTests(RULE, "unknown text", {
  schema,
  filename: "a.ts",
  valid: [`export const f = (more) => db.query(\`${HALF} WHERE \${more}\`)`],
  invalid: [
    "export const f = (more) => db.query(`SELECT 1 FROM users u JOIN orders o ON «o.id = u.id» WHERE ${more}`)",
  ],
});

ruleTests(RULE, "a migration", {
  schema,
  filename: "migrations/001.sql",
  valid: ["SELECT 1 FROM users u JOIN orders o ON o.id = u.id"],
  invalid: ["CREATE VIEW v AS SELECT u.age FROM users u JOIN orders o ON «o.id = u.id»"],
});

for (const filename of ["db/dumps/old.sql", "full_dump_20250101.sql"])
  ruleTests(RULE, filename, {
    schema,
    filename,
    dialects: ["postgresql"],
    valid: ["CREATE VIEW v AS SELECT u.age FROM users u JOIN orders o ON o.id = u.id"],
  });
