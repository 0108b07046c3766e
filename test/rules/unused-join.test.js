import { ruleTests } from "../support/lint.js";

const RULE = "unused-join";

ruleTests(RULE, "portable SQL", {
  valid: [
    "SELECT b.y FROM a LEFT JOIN b ON b.x = a.x",
    "SELECT * FROM a LEFT JOIN b ON b.x = a.x",
    "SELECT y FROM a LEFT JOIN b ON b.x = a.x",
    "SELECT a.x FROM a LEFT JOIN b ON b.x = a.x WHERE b.x IS NULL",
    "SELECT c.x FROM a LEFT JOIN b ON b.x = a.x LEFT JOIN c ON c.y = b.y",
    "SELECT count(*) FROM a LEFT JOIN b ON b.x = a.x",
    "SELECT a.x FROM a JOIN b ON b.x = a.x",
  ],
  invalid: ["SELECT a.* FROM a LEFT JOIN «b» ON b.x = a.x"],
});
