import { sqllintJson } from "../support/command.js";
import { LARGE, SHARDING } from "../support/large.js";
import { FIRST_CLASS, lint } from "../support/lint.js";
import { project } from "../support/project.js";

const SIZES = {
  brackets: 30,
  subqueries: 30,
  exists: 30,
  joins: 200,
  shardedJoins: 200,
  branches: 5000,
  shardedBranches: 5000,
  clauses: 200,
  values: 50_000,
  unions: 2000,
  ctes: 60,
  rows: 20_000,
};

describe.each(FIRST_CLASS)("%s", (dialect) => {
  test.each(Object.entries(SIZES))("%s at a size of %d are analysed", async (kind, size) => {
    const { findings } = await lint(LARGE[kind](size), { dialect, sharding: SHARDING });
    expect(findings.map(({ rule }) => rule)).toEqual(["missing-shard-key"]);
  });
});

test.each([
  ["brackets", LARGE.brackets(100_000), "200 nested brackets"],
  ["joins", LARGE.joins(5000), "1,000 nested operators"],
  ["a sum", `SELECT 1${" + 1".repeat(100_000)}`, "1,000 nested operators"],
  ["NOT", `SELECT ${"NOT ".repeat(100_000)}true`, "1,000 nested operators"],
  ["tokens", LARGE.values(1_100_000), "2,000,000 tokens"],
])("past the limit on %s, only that statement is lost", (_, sql, limit) => {
  const { findings } = sqllintJson(project({ "a.sql": `${sql};\nSELECT * FROM a, b` }));
  expect(findings).toMatchObject([
    { rule: "parse-error", message: expect.stringContaining(limit) },
    { rule: "cartesian-product" },
  ]);
});

test("a 100 MB dump is read to its end, in a heap of 400 MB", () => {
  const insert = `INSERT INTO u VALUES ${Array.from({ length: 1000 }, (_, n) => `(${n},'${"x".repeat(990)}')`)};\n`;
  const cwd = project({ "dump.sql": `${insert.repeat(100)}SELECT * FROM a, b;` });
  const { summary } = sqllintJson(cwd, ["--dialect", "mysql"], { env: { NODE_OPTIONS: "--max-old-space-size=400" } });
  expect(summary).toMatchObject({ statements: 101, analyzed: 101, errors: 1 });
});
