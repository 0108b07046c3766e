import { withoutValues } from "../../src/syntax/without-values.ts";

function stripped(sql, dialect = "postgresql") {
  const written = (pieces) => pieces.map(({ text, hasSpace }) => (hasSpace ? ` ${text}` : text)).join("");
  return withoutValues(sql, dialect).statements?.map((pieces) => written(pieces).trim());
}

test.each([
  ["a = 'x' AND b = -1.5e3 AND c = $1 AND d = true", "a = ? AND b = ? AND c = ? AND d = ?"],
  [
    "a = E'x\\'y' AND b = $t$x$t$ AND c = X'ff' AND u = U&'x' AND d = 'one'\n'two'",
    "a = ? AND b = ? AND c = ? AND u = ? AND d = ?",
  ],
  ["a - 1 > date '2020-01-01' AND b = inet '10.0.0.1'", "a - ? > ? AND b = ?"],
  ["a IN (1, 2, 3) AND b = ANY (ARRAY['x'])", "a IN (?, …) AND b = ANY (ARRAY[?, …])"],
  ["(a, b) IN ((1, 2), (3, 4))", "(a, b) IN ((?, ?), …)"],
  ["a IN (SELECT 5, b FROM u)", "a IN (SELECT ?, b FROM u)"],
  ["a = NULL AND b IS TRUE", "a = NULL AND b IS TRUE"],
  ["\"Quoted\"::varchar(20) = 'x' /* secret */ GROUP BY 1, 2", '"Quoted"::varchar(20) = ? GROUP BY 1, 2'],
  ["data ? 'key' FETCH FIRST $1 ROWS ONLY", "data ? ? FETCH FIRST ? ROWS ONLY"],
])("%s", (condition, expected) => {
  expect(stripped(`SELECT * FROM t WHERE ${condition}`)).toEqual([`SELECT * FROM t WHERE ${expected}`]);
});

test("rows of one form are one row, and a null that is written is a value", () => {
  expect(stripped("INSERT INTO t VALUES (1, 'a'), (2, NULL); UPDATE t SET a = NULL")).toEqual([
    "INSERT INTO t VALUES (?, ?)",
    "UPDATE t SET a = ?",
  ]);
});

test("in MySQL double quotes hold a value, and a string after a name is no typed literal", () => {
  expect(stripped("SELECT @n, `a` FROM t WHERE b = \"x\" AND c = _utf8'x' AND d = 'it\\'s'", "mysql")).toEqual([
    "SELECT @n, `a` FROM t WHERE b = ? AND c = ? AND d = ?",
  ]);
});

test.each(["SELECT 'open", "SELECT (1", "SELECT 1 /* open"])("%s gives nothing", (sql) => {
  expect(stripped(sql)).toBeUndefined();
});
