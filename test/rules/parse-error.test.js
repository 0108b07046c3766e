import { lint, ruleTests } from "../support/lint.js";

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

test("a function body that is cut off loses only itself and the next", async () => {
  const head = "CREATE FUNCTION f() RETURNS void LANGUAGE plpgsql AS $$\nDECLARE r record;\n";
  const whole = `${head}BEGIN UPDATE t SET a = 1 WHERE id = r.id; END $$;\n`;
  const { findings } = await lint(`${head}${whole}${whole}SELECT * FROM a, b;`, { dialect: "postgresql" });
  expect(findings.map(({ rule }) => rule)).toEqual(["parse-error", "cartesian-product"]);
});
