import { ruleTests } from "../support/lint.js";

const RULE = "nullified-outer-join";
const FROM = "SELECT * FROM users u LEFT JOIN orders o ON o.user_id = u.id";
const where = (condition) => `${FROM} WHERE ${condition}`;

ruleTests(RULE, "conditions", {
  valid: [
    `${FROM} AND o.total > 5`,
    ...[
      "u.active = true",
      "o.id IS NULL",
      "o.total > 5 OR o.id IS NULL",
      "o.total > 5 OR u.active",
      "coalesce(o.total, 0) < 5",
      "o.paid IS NOT TRUE",
      "NOT (o.paid IS TRUE)",
      "NOT (o.id IS NOT NULL)",
      "NOT (o.paid AND u.active)",
      "o.state IS DISTINCT FROM 'void'",
      "o.state IS NOT DISTINCT FROM u.state",
      "CASE WHEN o.paid THEN 0 ELSE 1 END = 1",
      "concat(o.state, 'x') = 'x'",
      "u.id IN (o.user_id, 1)",
      "u.age NOT BETWEEN o.total AND 5",
      "o.id NOT IN (SELECT order_id FROM refunds)",
      "NOT EXISTS (SELECT 1 FROM refunds r WHERE r.order_id = o.id)",
      "EXISTS (SELECT count(*) FROM refunds r WHERE r.order_id = o.id)",
      "total > 5",
    ].map(where),
  ],
  invalid: [
    [where("u.active AND «o.total > 5» AND o.paid"), /no match in orders.*LEFT JOIN.*move it into the ON/],
    ...[
      "«o.state <> 'void'»",
      "«o.paid»",
      "«NOT o.paid»",
      "«o.paid IS FALSE»",
      "«o.id IS NOT NULL»",
      "«NOT (o.id IS NULL)»",
      "«o.state IN ('a', 'b')»",
      "«o.state NOT IN ('a', 'b')»",
      "«o.id IN (SELECT order_id FROM refunds)»",
      "«o.total BETWEEN 1 AND 5»",
      "«lower(o.state) NOT LIKE 'a%'»",
      "«o.total + 1 > 5»",
      "«coalesce(o.total, o.tax) > 5»",
      "«o.total > 5 OR o.paid AND u.active»",
      "«EXISTS (SELECT 1 FROM refunds r WHERE r.order_id = o.id)»",
    ].map(where),
  ],
});

ruleTests(RULE, "null-safe equality", { dialects: ["mysql"], valid: [where("NOT (o.state <=> 'void')")] });
ruleTests(RULE, "IS with a value", { dialects: ["sqlite"], valid: [where("o.state IS NOT 'void'")] });

ruleTests(RULE, "joins", {
  dialects: ["postgresql", "sqlite"],
  valid: [
    `${FROM} LEFT JOIN items i ON i.order_id = o.id`,
    `${FROM} JOIN teams t ON t.id = u.team_id`,
    `${FROM} GROUP BY u.id HAVING count(o.id) > 1`,
    "SELECT * FROM users u LEFT JOIN (orders o JOIN items i ON i.order_id = o.id) ON o.user_id = u.id",
    "SELECT * FROM users u RIGHT JOIN orders o ON o.user_id = u.id WHERE o.paid",
    "SELECT * FROM users u LEFT JOIN orders o USING (team_id) WHERE team_id = 1",
  ],
  invalid: [
    [`${FROM} JOIN items i ON «i.order_id = o.id»`, /make this a LEFT JOIN too/],
    `${FROM} LEFT JOIN items i ON i.order_id = o.id WHERE «i.price > 1»`,
    ["SELECT * FROM users u RIGHT JOIN orders o ON o.user_id = u.id WHERE «u.active»", /in users.*RIGHT JOIN/],
    ["SELECT * FROM users u FULL JOIN orders o ON o.user_id = u.id WHERE «u.active»", /FULL JOIN acts as a LEFT JOIN/],
    "SELECT * FROM users u LEFT JOIN (SELECT user_id, count(*) n FROM orders GROUP BY 1) c ON c.user_id = u.id WHERE «c.n < 3»",
  ],
});

ruleTests(RULE, "in code", {
  dialects: ["postgresql"],
  filename: "a.ts",
  valid: [`export const f = (paid) => db.query(\`${FROM} \${paid ? "WHERE o.paid" : ""}\`)`],
  invalid: [
    `export const f = (n) => db.query(\`${FROM} WHERE «o.total > $1»\`, [n])`,
    `export const f = (all) => db.query(\`${FROM} WHERE «o.paid» \${all ? "" : "AND u.active"}\`)`,
  ],
});
