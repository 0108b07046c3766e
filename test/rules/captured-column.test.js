import { ruleTests } from "../support/lint.js";
import { SHOP } from "../support/shop.js";

const RULE = "captured-column";

ruleTests(RULE, "with a schema", {
  schema: SHOP,
  valid: [
    "SELECT * FROM orders WHERE id IN (SELECT order_id FROM items)",
    "SELECT * FROM orders o WHERE user_id IN (SELECT o.user_id FROM items)",
    "SELECT * FROM orders WHERE user_id IN (SELECT user_id FROM not_in_the_schema)",
    "SELECT * FROM orders WHERE user_id IN (SELECT user_id FROM items WHERE added_later = 1)",
  ],
  invalid: [["DELETE FROM orders WHERE user_id IN (SELECT «user_id» FROM users)", /users has no user_id/]],
});

ruleTests(RULE, "with no schema", { valid: ["DELETE FROM orders WHERE user_id IN (SELECT user_id FROM users)"] });

ruleTests("captured-column", "a stale schema", {
  schema: "CREATE TABLE members (role text)",
  valid: ["WITH old AS (SELECT * FROM members) DELETE FROM members m WHERE m.id IN (SELECT id FROM old)"],
  dialects: ["postgresql"],
});
