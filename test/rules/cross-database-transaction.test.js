import { ruleTests } from "../support/lint.js";
import { TWO_DATABASES } from "../support/shop.js";

const RULE = "cross-database-transaction";

ruleTests(RULE, "portable SQL", {
  databases: TWO_DATABASES,
  valid: [
    "BEGIN; DELETE FROM orders; DELETE FROM users; COMMIT;",
    "BEGIN; DELETE FROM orders; SELECT * FROM payments; COMMIT;",
    "BEGIN; DELETE FROM orders; COMMIT; BEGIN; DELETE FROM payments; COMMIT;",
    "DELETE FROM orders; DELETE FROM payments;",
    "BEGIN; DELETE FROM orders; DELETE FROM payments; PREPARE TRANSACTION 'x';",
    "XA START 'x'; DELETE FROM orders; DELETE FROM payments; XA END 'x';",
  ],
  invalid: [
    ["BEGIN; DELETE FROM orders; INSERT INTO «payments» VALUES (1); COMMIT;", /both main and billing/],
    "START TRANSACTION; DELETE FROM orders; ROLLBACK TO SAVEPOINT s; DELETE FROM «payments»;",
  ],
});
