import { ruleTests } from "../support/lint.js";

const RULE = "large-offset";

ruleTests(RULE, "by default", {
  valid: ["SELECT * FROM t LIMIT 5000 OFFSET 1000", "SELECT * FROM t LIMIT 10 OFFSET ?"],
  invalid: ["SELECT * FROM t LIMIT 10 OFFSET «1001»", "SELECT * FROM t LIMIT «5000», 10"],
});

ruleTests(RULE, "max", { rules: { [RULE]: ["warn", { max: 5 }] }, invalid: ["SELECT * FROM t LIMIT 1 OFFSET «6»"] });
