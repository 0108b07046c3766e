import { ruleTests } from "../support/lint.js";

const RULE = "max-joins";

const joins = (count) => `SELECT * FROM t${Array.from({ length: count }, (_, n) => ` JOIN t${n} USING (id)`).join("")}`;

ruleTests(RULE, "by default", { valid: [joins(10)], invalid: [[`${joins(10)} JOIN «last» USING (id)`, /11 joins/]] });

ruleTests(RULE, "max", {
  rules: { [RULE]: ["warn", { max: 1 }] },
  valid: [joins(1)],
  invalid: [`${joins(1)} JOIN «b» USING (id)`],
});
