import { gzipSync } from "node:zlib";
import { sqllint, sqllintJson } from "../support/command.js";
import { project, read, ROOT } from "../support/project.js";

const logOf = (...statements) =>
  statements.map((sql) => `2026-01-05 10:00:00.000 UTC [7] LOG:  duration: 3.5 ms  statement: ${sql}\n`).join("");
const product = (value, ids = "1, 2") =>
  `SELECT * FROM users u, orders o WHERE u.email = '${value}' AND o.id IN (${ids}) /*route='/orders/:id'*/`;
const OTHER = "SELECT * FROM a, b";

test("a finding has its shape, count, time and origin, over files, gzip files and standard input", () => {
  const cwd = project({ "a.log": logOf("BEGIN", product("a")), "b.log.gz": gzipSync(logOf(product("b", "3"))) });
  const run = sqllintJson(cwd, ["--log", "a.log", "b.log.gz", "-"], { input: logOf(product("c")) });

  expect([run.status, run.places]).toEqual([1, ["a.log:2:1"]]);
  expect(run.findings[0]).toMatchObject({
    rule: "cartesian-product",
    sql: "SELECT * FROM users u, orders o WHERE u.email = ? AND o.id IN (?, …)",
    count: 3,
    milliseconds: 10.5,
    origin: "/orders/:id",
  });
});

test("stylish puts the most run shape first, as the docs show it", () => {
  const { stdout } = sqllint(project(), ["--log"], { input: logOf(product("a"), product("b"), OTHER, OTHER, OTHER) });

  expect(stdout.match(/stdin:\d+/g)).toEqual(["stdin:3", "stdin:1"]);
  expect(stdout).toContain(/```\n(error[^]*?)```/.exec(read(ROOT, "docs/logs.md"))[1]);
});

describe("no value is printed or stored", () => {
  const input = logOf(
    `${product("zebra", "987654")} -- zebra`,
    "SELECT zebra zebra zebra FROM WHERE",
    "SELECT * FROM a, b WHERE x = 'zebra",
    "DO $$ zebra $$",
    "ALTER ROLE r PASSWORD 'zebra'",
  );

  test.each(["stylish", "compact", "json", "sarif", "github", "gitlab", "junit"])("in %s", (format) => {
    const { stdout, stderr } = sqllint(project(), ["--log", "-f", format, "--rule", "skipped-sql=warn"], { input });

    expect(stdout).toContain("cartesian-product");
    expect(stdout + stderr).not.toMatch(/zebra|987654/);
  });

  test("in the baseline", () => {
    const cwd = project();
    sqllint(cwd, ["--log", "--update-baseline"], { input });

    expect(read(cwd, ".sqllint-baseline.json")).toContain("cartesian-product");
    expect(read(cwd, ".sqllint-baseline.json")).not.toMatch(/zebra|987654/);
  });
});

test("a baseline holds from one log to the next, beside the entries of files", () => {
  const cwd = project({ "q.sql": OTHER, "monday.log": logOf(product("a")) });
  sqllint(cwd, ["--log", "monday.log", "--update-baseline"]);
  sqllint(cwd, ["--update-baseline"]);
  const tuesday = sqllintJson(cwd, ["--log"], { input: logOf(OTHER, product("b", "9")) });

  expect(tuesday.places).toEqual(["stdin:1:1"]);
  expect(tuesday.stderr).not.toContain("stale");
  expect(sqllint(cwd).status).toBe(0);
});

test("the working folder's settings and schema apply", () => {
  const cwd = project({
    ".sqllintrc": { tenancy: { keys: ["org_id"] } },
    "schema.sql": "CREATE TABLE tasks (id int PRIMARY KEY, org_id int, done bool);",
  });
  const input = logOf("SELECT * FROM tasks WHERE org_id = 1", "SELECT * FROM tasks WHERE done");

  expect(sqllintJson(cwd, ["--log"], { input }).findings).toMatchObject([{ rule: "missing-tenant-filter", line: 2 }]);
});

test("values in unusual places leave a statement that parses, and logic in digits is kept", () => {
  const statements = [
    "SELECT substring(a FROM 1 FOR 2), overlay(a placing 'x' from 3), trim(both 'x' from b) FROM t",
    "SELECT sum(a) OVER (ORDER BY id ROWS 5 PRECEDING), a::interval(3), point '(1,2)' FROM t",
    "SELECT * FROM t WHERE a OPERATOR(pg_catalog.~) 'x' AND b BETWEEN SYMMETRIC 1 AND 4",
    "SELECT * FROM a, (SELECT * FROM b LIMIT 1) b",
  ];
  const { findings, summary } = sqllintJson(project(), ["--log"], { input: logOf(...statements) });

  expect([findings, summary.analyzed]).toEqual([[], statements.length]);
});

test("a log with no statement fails and lists the formats, and the other logs are still linted", () => {
  const cwd = project({ "empty.log": "all tests passed\n", "a.log": logOf(OTHER) });
  const { status, stderr, places } = sqllintJson(cwd, ["--log", "empty.log", "missing.log", "a.log"]);

  expect([status, places]).toEqual([2, ["a.log:1:1"]]);
  expect(stderr).toMatch(/empty\.log: no SQL statement was found[^]*missing\.log: cannot be read[^]*log_statement/);
});
