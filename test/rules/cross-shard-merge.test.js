import { ruleTests } from "../support/lint.js";
import { BY_TENANT } from "../support/shop.js";

const RULE = "cross-shard-merge";

ruleTests(RULE, "an application router", {
  sharding: { ...BY_TENANT, router: "application" },
  valid: [
    "SELECT count(*) FROM orders WHERE tenant_id = ?",
    "SELECT * FROM orders",
    "SELECT tenant_id, count(*) FROM orders GROUP BY tenant_id",
    "SELECT * FROM countries ORDER BY name",
  ],
  invalid: [
    ["SELECT * FROM «orders» ORDER BY id", /ORDER BY/],
    ["SELECT * FROM «orders» WHERE tenant_id IN (1, 2) LIMIT 5", /LIMIT/],
    ["SELECT DISTINCT status FROM «orders»", /DISTINCT/],
    ["SELECT avg(total) FROM «orders»", /an aggregate/],
  ],
});

ruleTests(RULE, "a database router", { sharding: BY_TENANT, valid: ["SELECT avg(total) FROM orders"] });
