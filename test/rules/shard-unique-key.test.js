import { ruleTests } from "../support/lint.js";
import { BY_TENANT } from "../support/shop.js";

const RULE = "shard-unique-key";

ruleTests(RULE, "portable SQL", {
  sharding: BY_TENANT,
  valid: [
    "CREATE TABLE orders (id int, tenant_id int, PRIMARY KEY (tenant_id, id))",
    "CREATE TABLE orders (id uuid PRIMARY KEY, tenant_id int)",
    "CREATE TABLE flags (id int PRIMARY KEY)",
    "CREATE TABLE users (email text, tenant_id int); CREATE INDEX i ON users (email)",
  ],
  invalid: [
    ["CREATE TABLE orders (id int «PRIMARY KEY», tenant_id int)", /make it \(tenant_id, id\)/],
    "CREATE TABLE users (email text, tenant_id int); «CREATE UNIQUE INDEX i ON users (email)»",
  ],
});
