import { ruleTests } from "../support/lint.js";

const RULE = "parse-error";

ruleTests(RULE, "no dialect", { dialects: [undefined], invalid: ["SELECT * FROM «WHERE»"] });

ruleTests(RULE, "portable SQL", {
  valid: ["GRANT SELECT ON t TO r; SET x = 1; CREATE EXTENSION e; COMMENT ON TABLE t IS 'x'; VACUUM;"],
  invalid: [
    ["SELECT 1; SELECT a FROM t WHERE «FROM» x; SELECT 2", /syntax error at "FROM"/],
    ["«SELEKT» 1", /no statement starts with "SELEKT"/],
    ["SELECT «(»1; SELECT 2", /never closed/],
    ["SELECT «'»a", /never closed/],
    ["CREATE TABLE t «(a int,, b int)»", /a column is missing/],
    "SELECT id FROM users WHERE «SELECT» id",
  ],
});
