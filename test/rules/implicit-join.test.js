import { ruleTests } from "../support/lint.js";

const RULE = "implicit-join";

ruleTests(RULE, "portable SQL", {
  valid: ["SELECT * FROM a JOIN b ON a.x = b.x", "SELECT * FROM a, json_each(a.tags) t"],
  invalid: ["SELECT * FROM a, «b», «c» WHERE a.x = b.x AND b.x = c.x"],
});
