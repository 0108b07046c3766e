import { lintText } from "../../src/index.ts";
import { sqllint } from "../support/command.js";
import { project } from "../support/project.js";
import { expectMarks } from "../support/lint.js";

test.each([
  "-- sqllint-disable-next-line\nSELECT *\nFROM a,\n  b;\nSELECT * FROM a, «b»",
  "SELECT * FROM a,\n  -- sqllint-disable-next-line cartesian-product -- one row\n  b,\n  «c»",
  "-- sqllint-disable-next-line unused-join\nSELECT * FROM a, «b»",
  "SELECT * FROM a, b; -- sqllint-disable-line unused-join, cartesian-product\nSELECT * FROM a, «b»",
  "SELECT * FROM a, «b»;\n/* sqllint-disable */\nSELECT * FROM a, b;\n/* sqllint-enable */\nSELECT * FROM a, «b»",
  "-- sqllint-disable\n-- sqllint-enable cartesian-product\nSELECT x.y FROM a, «b»",
  "SELECT '-- sqllint-disable' FROM a, «b»",
  "DO $$ BEGIN\n-- sqllint-disable-next-line\nPERFORM 1 FROM a, b;\nPERFORM 1 FROM a, «b»;\nEND $$",
  "SELECT * FROM t; -- sqllint-shard\nSELECT * FROM «t»",
])("in SQL: %j", (sql) => expectMarks(sql, { sharding: { tables: { t: "k" } } }));

test.each([
  "// sqllint-disable-next-line\nconst rows = await db.query(\n  `SELECT *\n  FROM a, b`);\nsql`SELECT * FROM a, «b»`",
  "sql`SELECT * FROM a, b`; // sqllint-disable-line cartesian-product\nsql`SELECT * FROM a, «b»`",
  "sql`SELECT * FROM a, b -- sqllint-disable-line\n, «c»`",
  "/* sqllint-disable cartesian-product */\nsql`SELECT * FROM a, b`",
])("in TypeScript: %j", (code) => expectMarks(code, { filename: "a.ts" }));

test("an unknown rule in any comment gets a notice", () => {
  const input =
    "-- sqllint-disable max-joins -- why\nSELECT 1;\n-- sqllint-enable max-jions\n-- sqllint-shard some reason";
  expect(sqllint(project(), ["-"], { input })).toMatchObject({
    status: 0,
    stderr: 'sqllint: stdin.sql:3: a comment names an unknown rule "max-jions"; did you mean "max-joins"?\n',
  });
});

test.each([
  ["-- sqllint-disable\n-- sqllint-enabel", /^a.sql:2: "sqllint-enabel" does nothing; write one of .*sqllint-enable/],
  ["/* sqllint-ignore */", /"sqllint-ignore" does nothing/],
  ["-- sqllint-disable-line because", /unknown rule "because"$/],
  ["-- sqllint-baseline.json has it\n-- see sqllint-docs", /^$/],
])("the comment %j gets the notice %s", async (comment, notice) => {
  const { notices = [] } = await lintText(`${comment}\nSELECT 1;`, { cwd: project(), filename: "a.sql" });
  expect(notices.join()).toMatch(notice);
});
