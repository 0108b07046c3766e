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

const BUYERS = "FROM users u JOIN orders o ON o.user_id = u.id";

ruleTests(RULE, "a count that is compared", {
  schema: SHOP,
  valid: [
    `SELECT CASE WHEN count(u.id) = 0 THEN 'none' END ${BUYERS}`,
    `SELECT 0 < count(u.id) ${BUYERS}`,
    `SELECT u.country ${BUYERS} GROUP BY u.country HAVING count(u.id) >= 1`,
  ],
  invalid: [`SELECT «count(u.id)» > 1 ${BUYERS}`, `SELECT count(u.id) > 0, «count(u.id)» ${BUYERS}`],
});

const LISTED = "FROM carts c CROSS JOIN unnest(c.item_ids) AS wanted JOIN items i ON i.id = wanted";

ruleTests(RULE, "rows that an array lists", {
  dialects: ["postgresql"],
  schema: `${SHOP} CREATE TABLE carts (id int PRIMARY KEY, user_id int, fee int, item_ids int[]);`,
  valid: [`SELECT sum(i.price) ${LISTED}`, `SELECT sum(i.price) ${LISTED} JOIN users u ON u.id = c.user_id`],
  invalid: [
    `SELECT «sum(i.price)» ${LISTED} JOIN orders o ON o.user_id = c.user_id`,
    "SELECT «sum(i.price)» FROM carts c CROSS JOIN LATERAL (SELECT c.item_ids[1] AS id) head JOIN items i ON i.id = head.id",
  ],
});

const FROM_ORDERS_AND_ITEMS = "FROM orders o JOIN items i ON i.order_id = o.id";

ruleTests(RULE, "a sum of flags that is compared with zero", {
  dialects: ["postgresql"],
  schema: SHOP,
  valid: [
    `SELECT sum(iif(o.total > 9, 1, 0)) > 0 ${FROM_ORDERS_AND_ITEMS}`,
    `SELECT sum(CASE WHEN o.status = 'paid' THEN 1 ELSE 0 END) = 0 ${FROM_ORDERS_AND_ITEMS}`,
    `SELECT sum((o.total > 9)::int) >= 1 ${FROM_ORDERS_AND_ITEMS}`,
  ],
  invalid: [
    `SELECT «sum(iif(o.total > 9, 1, 0))» > 2 ${FROM_ORDERS_AND_ITEMS}`,
    `SELECT «sum(iif(o.total > 9, 1, -1))» > 0 ${FROM_ORDERS_AND_ITEMS}`,
    `SELECT «sum(CASE WHEN o.status = 'paid' THEN o.total END)» > 0 ${FROM_ORDERS_AND_ITEMS}`,
  ],
});

const BY_COUNTRY = "CASE WHEN u.country = 'NL' THEN 1 END";

ruleTests(RULE, "a tally by a table that is looked up", {
  schema: SHOP,
  valid: [`SELECT count(${BY_COUNTRY}), sum(${BY_COUNTRY}) FROM orders o JOIN users u ON u.id = o.user_id`],
  invalid: [
    `SELECT «count(${BY_COUNTRY})» ${BUYERS}`,
    `SELECT «count(${BY_COUNTRY})» ${FROM_ORDERS_AND_ITEMS} JOIN users u ON u.id = o.user_id`,
  ],
});
