import { ruleTests } from "../support/lint.js";
import { BY_TENANT } from "../support/shop.js";

const RULE = "cross-shard-join";

ruleTests(RULE, "portable SQL", {
  sharding: BY_TENANT,
  valid: [
    "SELECT * FROM orders o JOIN items i ON i.order_id = o.id AND i.tenant_id = o.tenant_id",
    "SELECT * FROM orders o JOIN items i ON i.order_id = o.id WHERE i.tenant_id = :t AND o.tenant_id = :t",
    "SELECT * FROM orders o JOIN items i ON i.order_id = o.id WHERE i.tenant_id = ? AND o.tenant_id = ?",
    "SELECT * FROM orders o JOIN (SELECT tenant_id AS t FROM items) i ON i.t = o.tenant_id",
    "SELECT * FROM orders o JOIN countries c ON c.code = o.country",
  ],
  invalid: [
    ["SELECT * FROM orders o JOIN «items i» ON i.order_id = o.id", /add i\.tenant_id = o\.tenant_id/],
    "SELECT * FROM orders o JOIN «items i» ON i.order_id = o.id WHERE i.tenant_id = 1 AND o.tenant_id = 2",
    "SELECT * FROM orders o JOIN «items i» ON i.tenant_id = o.tenant_id OR i.order_id = o.id",
  ],
});

ruleTests(RULE, "a Citus table beside one that only the settings shard", {
  dialects: ["postgresql"],
  schema: "CREATE TABLE a (k int, x int); CREATE TABLE b (k int, x int); SELECT create_distributed_table('a', 'k');",
  sharding: { keys: ["k"] },
  valid: ["SELECT * FROM a JOIN b ON b.k = a.k"],
  invalid: ["SELECT * FROM a JOIN «b» ON b.x = a.x"],
});
