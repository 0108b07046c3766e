import { ruleTests } from "../support/lint.js";
import { TWO_DATABASES } from "../support/shop.js";

const RULE = "cross-database-join";

ruleTests(RULE, "portable SQL", {
  databases: TWO_DATABASES,
  valid: ["SELECT * FROM users JOIN orders USING (id)", "SELECT * FROM payments JOIN unlisted USING (id)"],
  invalid: [
    ["SELECT * FROM orders JOIN «payments» USING (id)", /payments is in billing and orders is in main/],
    "DELETE FROM payments WHERE id IN (SELECT id FROM «orders»)",
  ],
});
