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

const plpgsql = (test, { options = "", directive = "" } = {}) =>
  `CREATE FUNCTION wipe(user_id int) RETURNS void LANGUAGE plpgsql ${options} AS $$\n${directive}
   BEGIN DELETE FROM orders o WHERE ${test}; END $$`;

ruleTests(RULE, "an argument with a column's name", {
  dialects: ["postgresql"],
  valid: [
    plpgsql("o.user_id = wipe.user_id"),
    plpgsql("o.buyer_id = user_id"),
    plpgsql("o.user_id = user_id", { directive: "#variable_conflict use_variable" }),
    plpgsql("o.user_id = user_id", { options: "SET plpgsql.variable_conflict TO 'use_variable'" }),
  ],
  invalid: [
    [plpgsql("«o.user_id = user_id»"), /reject it as ambiguous; rename/],
    [plpgsql("«o.user_id = user_id»", { directive: "#variable_conflict use_column" }), /the column user_id hides it/],
  ],
});

ruleTests(RULE, "in MySQL the argument comes first", {
  dialects: ["mysql"],
  valid: ["CREATE PROCEDURE wipe(user_id int) DELETE FROM orders WHERE orders.user_id = user_id"],
});
