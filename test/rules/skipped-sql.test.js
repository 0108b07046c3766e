import { ruleTests } from "../support/lint.js";

const RULE = "skipped-sql";

ruleTests(RULE, "TypeScript", {
  filename: "a.ts",
  valid: ["db.query('SELECT * FROM t WHERE a = 1')"],
  invalid: [
    ["run('SELECT * FROM t WHERE «FROM» a')", /syntax error/],
    ["db.query('«SELECT * FROM t PREWHERE a = 1»')", /written for clickhouse/],
  ],
});

ruleTests(RULE, "dynamic SQL", {
  dialects: ["postgresql"],
  invalid: [["DO $$ BEGIN «EXECUTE 'SELECT ' || x»; END $$", /made at run time/], "«:command»;"],
});
