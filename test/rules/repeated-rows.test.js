import { ruleTests } from "../support/lint.js";

const RULE = "repeated-rows";
const schema = `
  CREATE TABLE users (id int PRIMARY KEY, name text);
  CREATE TABLE teams (id int PRIMARY KEY, name text);
  CREATE TABLE members (team_id int, user_id int, role text, PRIMARY KEY (team_id, user_id));
  CREATE TABLE orders (id int PRIMARY KEY, user_id int, total int);`;
const BUYERS = "FROM users u JOIN «orders o» ON o.user_id = u.id WHERE o.total > 5";

ruleTests(RULE, "with a schema", {
  schema,
  valid: [
    `SELECT DISTINCT u.name ${BUYERS}`,
    `SELECT u.id ${BUYERS} GROUP BY u.id`,
    `SELECT u.name, o.total ${BUYERS}`,
    `SELECT * ${BUYERS}`,
    `SELECT 1 ${BUYERS}`,
    `SELECT u.name ${BUYERS} LIMIT 1`,
    `SELECT u.name ${BUYERS} AND o.id = 3`,
    `SELECT u.name ${BUYERS} AND o.total = (SELECT max(total) FROM orders)`,
    `SELECT u.name ${BUYERS} UNION SELECT name FROM teams`,
    `SELECT max(u.id), count(DISTINCT u.id) ${BUYERS}`,
    "SELECT u.name FROM orders o JOIN users u ON u.id = o.user_id WHERE o.total > 5",
    `SELECT u.name ${BUYERS} AND o.undefined_column = 1`,
    `SELECT count(*) > 0 ${BUYERS}`,
    `SELECT count(*), sum(o.total) ${BUYERS}`,
    `SELECT name FROM users WHERE id IN (SELECT u.id ${BUYERS})`,
    `SELECT DISTINCT name FROM (SELECT u.name ${BUYERS}) b`,
    "SELECT count(*) FROM users u JOIN orders o ON o.user_id = u.id WHERE u.name = 'a'",
    "SELECT count(*) FROM orders o JOIN users u ON o.user_id = u.id WHERE o.total > 5",
    "SELECT o.total FROM orders o JOIN users u ON o.user_id = u.id WHERE u.name = 'a'",
    "SELECT t.name FROM teams t JOIN members m ON m.team_id = t.id WHERE m.user_id = 1",
    "SELECT t.name, u.name FROM teams t JOIN members m ON m.team_id = t.id JOIN users u ON u.id = m.user_id",
    "SELECT u.name FROM users u LEFT JOIN orders o ON o.user_id = u.id WHERE o.id IS NULL",
    "SELECT u.name FROM users u JOIN unknown x ON x.user_id = u.id",
    "SELECT u.name FROM users u CROSS JOIN orders o",
  ],
  invalid: [
    [`SELECT u.name ${BUYERS}`, /a row of users is returned once for each match; test orders with EXISTS/],
    [`SELECT count(*) ${BUYERS}`, /is counted/],
    `SELECT u.* ${BUYERS} ORDER BY u.id LIMIT 10`,
    `SELECT group_concat(u.name) ${BUYERS}`,
    `SELECT u.name ${BUYERS} UNION ALL SELECT name FROM teams`,
    `WITH b AS (SELECT u.name ${BUYERS}) SELECT count(*) FROM b`,
    "SELECT t.name FROM «orders o» JOIN members m ON m.user_id = o.user_id JOIN teams t ON t.id = m.team_id",
    "SELECT u.name FROM users u, «orders o» WHERE o.user_id = u.id",
    "SELECT t.name FROM teams t JOIN «members m» ON m.team_id = t.id WHERE m.user_id IN (1, 2)",
    "SELECT t.name FROM teams t LEFT JOIN «members m» ON m.team_id = t.id WHERE t.name = 'a' OR m.user_id = 1",
  ],
});

ruleTests(RULE, "what other rules report", {
  schema,
  valid: [
    `SELECT count(*), count(u.id) ${BUYERS}`,
    "SELECT u.name FROM users u LEFT JOIN orders o ON o.user_id = u.id",
    "SELECT u.name FROM users u, orders o WHERE o.total > 5",
  ],
});

ruleTests(RULE, "a key with a column that the parent has too", {
  schema: `CREATE TABLE orgs (id int PRIMARY KEY);
    CREATE TABLE teams (id int PRIMARY KEY, org_id int REFERENCES orgs (id));
    CREATE TABLE members (org_id int REFERENCES orgs (id), team_id int REFERENCES teams (id), user_id int,
      PRIMARY KEY (org_id, team_id, user_id));`,
  valid: ["SELECT t.id FROM teams t JOIN members m ON m.team_id = t.id WHERE m.user_id = 1"],
  invalid: ["SELECT t.id FROM teams t JOIN «members m» ON m.team_id = t.id WHERE m.user_id > 1"],
});

ruleTests(RULE, "in a test", { schema, filename: "test/a.sql", valid: [`SELECT count(*) ${BUYERS}`] });

ruleTests(RULE, "with no schema", { valid: [`SELECT u.name ${BUYERS}`] });

ruleTests(RULE, "a count of the joined rows", {
  schema,
  dialects: ["postgresql"],
  valid: [`SELECT count(o.*) ${BUYERS}`],
});

const FANS = "SELECT t.name FROM teams t JOIN «fans f» ON f.team_id = t.id WHERE f.user_id";

ruleTests(RULE, "a link table with no key on its pairs", {
  schema: `${schema}
    CREATE TABLE fans (id int PRIMARY KEY, team_id int REFERENCES teams (id), user_id int REFERENCES users (id));`,
  valid: [`${FANS} = 1`],
  invalid: [`${FANS} > 1`],
});
