import { ruleTests } from "../support/lint.js";
import { SHOP } from "../support/shop.js";

const RULE = "fan-out-aggregate";

ruleTests(RULE, "with a schema", {
  schema: SHOP,
  valid: [
    "SELECT sum(i.price) FROM orders o JOIN items i ON i.order_id = o.id",
    "SELECT sum(o.total) FROM orders o JOIN users u ON u.id = o.user_id",
    "SELECT count(DISTINCT o.id), count(*), max(o.total) FROM orders o JOIN items i ON i.order_id = o.id",
    "SELECT sum(o.total) FROM orders o LEFT JOIN items i ON i.order_id = o.id WHERE i.id IS NULL",
  ],
  invalid: [
    ["SELECT «sum(o.total)» FROM orders o JOIN items i ON i.order_id = o.id", /items repeats each row of orders/],
    ["SELECT «count(u.id)» FROM users u JOIN orders o ON o.user_id = u.id", /COUNT\(DISTINCT/],
  ],
});

ruleTests(RULE, "with no schema", { valid: ["SELECT sum(o.total) FROM orders o JOIN items i ON i.order_id = o.id"] });
