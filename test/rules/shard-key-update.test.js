import { ruleTests } from "../support/lint.js";
import { BY_TENANT } from "../support/shop.js";

const RULE = "shard-key-update";

ruleTests(RULE, "portable SQL", {
  sharding: BY_TENANT,
  valid: [
    "UPDATE orders SET total = 1",
    "UPDATE orders SET tenant_id = :t WHERE tenant_id = :t",
    "UPDATE flags SET tenant_id = 1",
  ],
  invalid: ["UPDATE orders SET total = 1, «tenant_id» = 2 WHERE tenant_id = 1"],
});

ruleTests(RULE, "ON CONFLICT", {
  dialects: ["postgresql", "sqlite"],
  sharding: BY_TENANT,
  valid: ["INSERT INTO orders VALUES (1, 2) ON CONFLICT (tenant_id, id) DO UPDATE SET tenant_id = excluded.tenant_id"],
  invalid: ["INSERT INTO orders VALUES (1, 2) ON CONFLICT (id) DO UPDATE SET «tenant_id» = excluded.tenant_id"],
});

ruleTests(RULE, "ON DUPLICATE KEY", {
  dialects: ["mysql"],
  sharding: BY_TENANT,
  invalid: ["INSERT INTO orders VALUES (1, 2) ON DUPLICATE KEY UPDATE «tenant_id» = 3"],
});
