import { ruleTests } from "../support/lint.js";

const RULE = "nullable-not-in";
const schema = `
  CREATE TABLE photos (id int PRIMARY KEY, name text);
  CREATE TABLE users (id int PRIMARY KEY, avatar_id int NOT NULL);
  CREATE TABLE posts (id int PRIMARY KEY, photo_id int, user_id int NOT NULL, title text);
  CREATE TABLE pins (a int CHECK (a IS NOT NULL), b int, c int, CHECK (b IS NOT NULL AND c > 0));
  CREATE VIEW shown AS SELECT photo_id FROM posts WHERE photo_id > 0;`;
const notIn = (query) => `SELECT 1 FROM photos WHERE «id NOT IN (${query})»`;
const AUTHORS = "posts p LEFT JOIN users u ON u.id = p.user_id";

ruleTests(RULE, "what the schema says", {
  schema,
  valid: [
    ...[
      "SELECT avatar_id FROM users",
      "SELECT id FROM posts",
      "SELECT a FROM pins UNION SELECT b FROM pins",
      "SELECT photo_id FROM shown",
      "SELECT photo_id FROM elsewhere",
      "SELECT coalesce(photo_id, 0) FROM posts",
      "SELECT count(photo_id) FROM posts",
      "SELECT photo_id IS NOT NULL FROM posts",
    ].map(notIn),
    "SELECT 1 FROM photos WHERE id IN (SELECT photo_id FROM posts)",
    "SELECT 1 FROM posts WHERE photo_id NOT IN (SELECT id FROM photos)",
    "SELECT 1 FROM photos WHERE (id, name) NOT IN (SELECT photo_id, title FROM posts)",
  ],
  invalid: [
    [notIn("SELECT photo_id FROM posts"), /posts.photo_id may be null.*NOT EXISTS/],
    notIn("SELECT DISTINCT CAST(photo_id AS char) FROM posts"),
    notIn("SELECT c FROM pins"),
    notIn("SELECT max(photo_id) FROM posts GROUP BY user_id"),
    notIn("SELECT lower(title) FROM posts"),
    notIn("SELECT photo_id + 1 FROM posts"),
    "SELECT 1 FROM photos WHERE NOT («id IN (SELECT photo_id FROM posts)»)",
    "DELETE FROM photos WHERE «id <> ALL (SELECT photo_id FROM posts)»",
  ],
});

ruleTests(RULE, "conditions", {
  schema,
  valid: [
    "SELECT photo_id FROM posts WHERE photo_id IS NOT NULL",
    "SELECT photo_id FROM posts WHERE NOT (photo_id IS NULL)",
    "SELECT photo_id FROM posts WHERE photo_id > 0 AND title = 'a'",
    "SELECT photo_id FROM posts WHERE photo_id = photos.id",
    "SELECT photo_id FROM posts WHERE is_shown(photo_id)",
    "SELECT photo_id FROM posts GROUP BY photo_id HAVING count(photo_id) > 1",
    "SELECT p.photo_id FROM posts p JOIN users u ON u.avatar_id = p.photo_id",
  ].map(notIn),
  invalid: [
    "SELECT photo_id FROM posts WHERE title IS NOT NULL",
    "SELECT photo_id FROM posts WHERE photo_id > 0 OR title = 'a'",
    "SELECT photo_id FROM posts GROUP BY photo_id HAVING count(*) > 1",
    "SELECT p.photo_id FROM posts p LEFT JOIN users u ON u.avatar_id = p.photo_id",
  ].map(notIn),
});

ruleTests(RULE, "outer joins", {
  schema,
  valid: [
    `SELECT p.id FROM ${AUTHORS}`,
    `SELECT u.avatar_id FROM ${AUTHORS} WHERE coalesce(u.id, 0) > 0`,
    `SELECT u.avatar_id FROM ${AUTHORS} WHERE u.id > 0`,
    `SELECT u.avatar_id FROM ${AUTHORS} WHERE u.avatar_id IS NOT NULL`,
    `SELECT u.avatar_id FROM ${AUTHORS} JOIN posts q ON q.user_id = u.id`,
  ].map(notIn),
  invalid: [
    [notIn(`SELECT u.avatar_id FROM ${AUTHORS}`), /an outer join may leave users.avatar_id null/],
    notIn(`SELECT u.id FROM ${AUTHORS} LEFT JOIN posts q ON q.user_id = u.id`),
    notIn("SELECT p.id FROM posts p RIGHT JOIN users u ON u.id = p.user_id"),
  ],
});

ruleTests(RULE, "queries inside it", {
  schema,
  valid: [
    "SELECT x FROM (SELECT photo_id AS x FROM posts) d WHERE x IS NOT NULL",
    "SELECT x FROM (SELECT photo_id AS x FROM posts WHERE photo_id IS NOT NULL) d",
    "SELECT photo_id FROM posts INTERSECT SELECT avatar_id FROM users",
  ].map(notIn),
  invalid: [
    notIn("SELECT avatar_id FROM users UNION SELECT photo_id FROM posts"),
    notIn("SELECT photo_id FROM posts EXCEPT SELECT avatar_id FROM users"),
    notIn("VALUES (1), (NULL)"),
    [notIn("SELECT avatar_id FROM users UNION ALL SELECT NULL"), /selects NULL/],
    notIn("SELECT photo_id FROM (SELECT * FROM posts) d"),
    `WITH used (x) AS (SELECT photo_id FROM posts) ${notIn("SELECT x FROM used")}`,
    `WITH used AS (SELECT photo_id FROM posts) ${notIn("SELECT * FROM used")}`,
  ],
});

ruleTests(RULE, "with no schema", {
  valid: [notIn("SELECT photo_id FROM posts")],
  invalid: [notIn(`SELECT u.avatar_id FROM ${AUTHORS}`)],
});

ruleTests(RULE, "in TypeScript", {
  schema,
  dialects: ["postgresql"],
  filename: "a.ts",
  valid: ["db.query(`SELECT 1 FROM photos WHERE id NOT IN (SELECT photo_id FROM posts WHERE ${filter})`)"],
  invalid: ["sql`SELECT 1 FROM photos WHERE «id NOT IN (SELECT photo_id FROM posts WHERE user_id = ${id})»`"],
});
