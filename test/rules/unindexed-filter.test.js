import { ruleTests } from "../support/lint.js";
import { SHOP } from "../support/shop.js";

const RULE = "unindexed-filter";

ruleTests(RULE, "with a schema", {
  schema: `${SHOP} CREATE INDEX i ON orders (status, total);`,
  valid: [
    "SELECT * FROM orders",
    "SELECT * FROM orders WHERE status = ? AND tenant_id = ?",
    "SELECT * FROM users u JOIN orders o ON o.user_id = u.id WHERE u.is_admin",
    "SELECT * FROM not_in_the_schema WHERE a = 1",
  ],
  invalid: [["SELECT * FROM «orders» WHERE total = ?", /create an index on orders \(total\)/]],
});
