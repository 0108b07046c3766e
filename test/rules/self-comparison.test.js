import { ruleTests } from "../support/lint.js";
import { SHOP } from "../support/shop.js";

const RULE = "self-comparison";

ruleTests(RULE, "with a schema", {
  schema: SHOP,
  valid: [
    "SELECT * FROM users a, users b WHERE a.id = b.id",
    "SELECT * FROM users WHERE 1 = 1",
    "UPDATE users SET email = email",
  ],
  invalid: [
    "SELECT * FROM users u JOIN orders o ON «o.id = o.id»",
    "SELECT * FROM orders o WHERE «status = o.status»",
    ["SELECT * FROM users WHERE «id <> id»", /never holds/],
    ["SELECT * FROM users u WHERE EXISTS (SELECT 1 FROM orders WHERE «tenant_id = tenant_id»)", /write u\.tenant_id/],
  ],
});
