import { Shapes } from "../../src/runner/logs/shapes.ts";

function shapesOf(entries, limits) {
  const shapes = new Shapes("postgresql", limits);
  entries.forEach((entry, index) =>
    shapes.add({ line: index + 1, runs: 1, ...(typeof entry === "string" ? { sql: entry } : entry) }, "a.log"),
  );
  return shapes.all;
}

test("entries that differ in values, lists, case and comments are one shape, on the first one's line", () => {
  expect(
    shapesOf([
      "SELECT 5",
      { sql: "SELECT * FROM t WHERE a IN (1, 2)", milliseconds: 1 },
      { sql: "select *\nfrom t where a in ($1) /*route='%2Fusers%3Fq=secret'*/", milliseconds: 2 },
      { sql: "SELECT * FROM t WHERE a IN ($1)", runs: 0 },
    ])[1],
  ).toMatchObject({ line: 2, sql: "SELECT * FROM t WHERE a IN (?, …)", runs: 2, milliseconds: 3, origin: "/users" });
});

test("statements that reach no rows are one shape for each verb", () => {
  expect(shapesOf(["SAVEPOINT a", "SAVEPOINT b", "CREATE TABLE a (x int)", "CREATE TABLE b (y int)"])).toMatchObject([
    { sql: "", runs: 2 },
    { sql: "", runs: 2 },
  ]);
});

test("the statements in a routine's body are not taken for runs", () => {
  expect(shapesOf(["SELECT 5; CREATE PROCEDURE p() BEGIN SELECT 1; DELETE FROM t; END"])).toMatchObject([
    { sql: "SELECT ?" },
    { obstacle: "body" },
  ]);
});

test("a digit or a directive holds only if every entry has it", () => {
  const marked = (limit, comment) => `SELECT * FROM t LIMIT ${limit} ${comment}`;
  const [same] = shapesOf([marked(1, "-- sqllint-cross-tenant"), marked(1, "/* sqllint-cross-tenant */")]);
  const [mixed] = shapesOf([marked(1, "-- sqllint-cross-tenant"), marked(7, "")]);

  expect([same.digits.size, same.directives]).toEqual([1, " /* sqllint-cross-tenant */"]);
  expect([mixed.digits.size, mixed.directives]).toEqual([0, ""]);
});

test.each([
  { shapes: 1, characters: 1000 },
  { shapes: 1000, characters: 20 },
])("past %j, known shapes are still counted and new ones are set aside", (limits) => {
  const entries = ["SELECT a FROM t", "SELECT b FROM t", "SELECT c FROM t", "SELECT a FROM t"];
  expect(shapesOf(entries, limits)).toMatchObject([
    { sql: "SELECT a FROM t", runs: 2 },
    { obstacle: "limit", line: 2, runs: 2 },
  ]);
});
