import { entriesOf } from "../../support/log-entries.js";

const TIME = "2024-05-01 10:00:00.123 UTC";

describe("the stderr log", () => {
  test.each([
    ["no prefix", "", ""],
    ["Debian's prefix", `${TIME} [77] app@shop `, ""],
    ["RDS's prefix", "2024-05-01 10:00:00 UTC:10.0.0.1(5123):app@shop:[77]:", ""],
    ["Cloud SQL's prefix", `${TIME} [77]: [3-1] db=shop,user=app `, ""],
    ["a process id alone", "[77] ", ""],
    ["a prefix like a margin", "app | ", ""],
    ["a prefix with no space at its end", "shop", ""],
    ["docker compose", `db-1  | ${TIME} [77] `, "db-1  | "],
    ["a collector's stamps", `2024-05-01T10:00:00.1Z ${TIME} [77] `, "2024-05-01T10:00:00.2Z "],
    ["Heroku", "app[postgres.77]: [DATABASE] [5-1]  sql_error_code = 00000 ", "app[postgres.77]: [DATABASE] [5-2] "],
  ])("with %s", async (_, prefix, further) => {
    const { brief } = await entriesOf([
      `${prefix}LOG:  execute tasks:list: SELECT 'LOG:  statement: a'`,
      `${further}\tFROM t WHERE a = $1`,
      `${prefix}DETAIL:  parameters: $1 = 'LOG:  statement: SELECT secret`,
      `${further}\tLOG:  statement: SELECT secret'`,
      `${prefix}LOG:  00000: statement: COMMIT`,
    ]);
    expect(brief).toEqual(["1: 1 × SELECT 'LOG:  statement: a'\nFROM t WHERE a = $1", "5: 1 × COMMIT"]);
  });

  test("through syslog", async () => {
    const pieces = ["LOG:  statement: SELECT a", " FROM t", "#011WHERE b", "DETAIL:  parameters: x"];
    const { brief } = await entriesOf(
      pieces.map((piece, n) => `May  1 10:00:00 db postgres[77]: [9-${n + 1}] ${piece}`),
    );
    expect(brief).toEqual(["1: 1 × SELECT a FROM t\nWHERE b"]);
  });
});

const quoted = (text) => (text === undefined ? "" : `"${text.replaceAll('"', '""')}"`);

function csvRecord({ pid = 77, severity = "LOG", message, detail, context, statement }, columns = 26) {
  const head = [
    TIME,
    '"app"',
    '"shop"',
    pid,
    '"[local]"',
    `6632.${pid}`,
    1,
    '"idle"',
    TIME,
    "4/2",
    0,
    severity,
    "00000",
  ];
  const row = [...head, quoted(message), quoted(detail), "", "", "", quoted(context), quoted(statement)];
  return [...row, "", "", '""', '"client backend"', "", 0].slice(0, columns).join();
}

function jsonRecord({ pid = 77, severity = "LOG", ...rest }) {
  return JSON.stringify({ timestamp: TIME, pid, session_id: `6632.${pid}`, error_severity: severity, ...rest });
}

const stderrWith =
  (prefixOf) =>
  ({ pid = 77, severity = "LOG", message, detail, context, statement }) =>
    Object.entries({ [severity]: message, DETAIL: detail, CONTEXT: context, STATEMENT: statement })
      .filter(([, text]) => text)
      .map(([label, text]) => `${prefixOf(pid)}${label}:  ${text.replaceAll("\n", "\n\t")}`)
      .join("\n");

const SQL = 'SELECT "a",\n  b FROM t';
const [STARTS, ENDS] = [`statement: ${SQL}`, `duration: 2.000 ms  statement: ${SQL}`];
const FAILS = { severity: "ERROR", message: "division by zero", statement: SQL };
const PLAN = `duration: 2.000 ms  plan:\nQuery Text: ${SQL}\nSeq Scan on t  (cost=0.00..1.00 rows=1 width=4)\n  Filter: (a = 1)`;
const JSON_PLAN = `duration: 2.000 ms  plan:\n${JSON.stringify({ "Query Text": SQL, Plan: {} }, null, 2)}`;
const timed = (step) => `duration: 1.000 ms  ${step} <unnamed>: ${SQL}`;

const PREPARE = `PREPARE q(int) AS ${SQL};`;
const EXECUTE = "EXECUTE q(1);";
const executed = (start, prepare = PREPARE) => ({
  message: `${start}statement: ${EXECUTE}`,
  detail: `prepare: ${prepare}`,
});

describe.each([
  ["stderr", stderrWith((pid) => `${TIME} [${pid}] `)],
  ["stderr with no prefix", stderrWith(() => "")],
  ["csvlog", (record) => csvRecord(record)],
  ["csvlog of 23 columns", (record) => csvRecord(record, 23)],
  ["jsonlog", jsonRecord],
])("runs in %s", (_, write) => {
  const read = (records) => entriesOf(records.map((each) => write(each.message ? each : { message: each })));

  test.each([
    ["two statements", [STARTS, STARTS], 2, 0],
    ["two durations", [ENDS, ENDS], 2, 4],
    ["parse, bind and execute", ["parse", "bind", "execute"].map(timed), 1, 3],
    ["a further fetch", ["execute", "execute fetch from"].map(timed), 1, 2],
    ["a duration of its own", [STARTS, "duration: 2.000 ms"], 1, 2],
    ["both settings", [timed("parse"), timed("bind"), `execute s1: ${SQL}`, "duration: 2.000 ms"], 1, 4],
    ["an error's echo", [STARTS, FAILS], 1, 0],
    ["an echo after another session's statement", [STARTS, { pid: 78, message: STARTS }, FAILS], 2, 0],
    ["an error alone", [FAILS, FAILS], 2, 0],
    ["an error after a run that ended", [ENDS, timed("bind"), FAILS], 2, 3],
    ["an error in a bind", [STARTS, { ...FAILS, context: "unnamed portal parameter $1 = '...'" }], 2, 0],
    ["a warning's echo", [{ ...FAILS, severity: "WARNING" }, ENDS], 1, 2],
    ["plans alone", [PLAN, JSON_PLAN], 2, 4],
    ["plans before and after durations", [PLAN, ENDS, PLAN, ENDS, { pid: 78, message: ENDS }], 3, 6],
    ["a plan after both settings", [STARTS, "duration: 2.000 ms", PLAN], 1, 2],
  ])("%s", async (_, records, runs, milliseconds) => {
    const { entries } = await read(records);
    const total = (key) => entries.reduce((sum, entry) => sum + (entry[key] ?? 0), 0);
    expect([...new Set(entries.map(({ sql }) => sql))]).toEqual([SQL]);
    expect([total("runs"), total("milliseconds")]).toEqual([runs, milliseconds]);
  });

  const runsOf = ({ entries }, text) => entries.reduce((sum, { sql, runs }) => sum + (sql === text ? runs : 0), 0);
  const slow = executed("duration: 2.000 ms  ");

  test.each([
    ["after its PREPARE", [`statement: ${PREPARE}`, executed(""), executed("")], 2],
    ["whose PREPARE is not in the log", [slow], 1],
    ["that fails", [executed(""), { ...FAILS, statement: EXECUTE }], 1],
    ["with its plan", [`duration: 1.000 ms  statement: ${PREPARE}`, PLAN.replace(SQL, PREPARE), slow], 1],
  ])("an EXECUTE %s is a run of what was prepared", async (_, records, runs) => {
    const log = await read(records);
    expect([runsOf(log, PREPARE), runsOf(log, EXECUTE)]).toEqual([runs, 0]);
  });

  test("what came with a PREPARE is read, but did not run again", async () => {
    const { brief } = await read([executed("", `${PREPARE} SELECT 2`)]);
    expect(brief).toEqual([`1: 1 × ${EXECUTE}`, `1: 0 × ${PREPARE} SELECT 2`]);
  });

  test("a function's own message is no statement", async () => {
    const raised = { message: "statement: SELECT secret", context: "PL/pgSQL function f() line 1 at RAISE" };
    expect((await read([raised, STARTS])).entries.map(({ sql }) => sql)).toEqual([SQL]);
  });
});

test("a duration goes to its own session's statement", async () => {
  const { entries } = await entriesOf([
    "[77] LOG:  statement: SELECT 1",
    "[78] LOG:  statement: SELECT 2",
    "[77] LOG:  duration: 5.000 ms",
  ]);
  expect(entries.filter(({ milliseconds }) => milliseconds)).toMatchObject([{ sql: "SELECT 1", milliseconds: 5 }]);
});

describe.each([
  ["csvlog", csvRecord],
  ["jsonlog", jsonRecord],
])("%s", (_, write) => {
  const record = write({ message: "statement: SELECT 1, 2" });

  test.each([
    ["cut in its text", record.slice(0, record.indexOf(", 2"))],
    ["cut before its severity", record.slice(0, record.indexOf("LOG") - 5)],
    ["with a stray quote", record.replace("1, 2", '1" 2')],
  ])("a record %s loses nothing else", async (_, damaged) => {
    expect((await entriesOf([damaged, record])).brief).toEqual(["1: 1 × cut", "2: 1 × SELECT 1, 2"]);
  });

  test("a whole record needs no line break", async () => {
    expect((await entriesOf(record)).brief).toEqual(["1: 1 × SELECT 1, 2"]);
  });
});

test.each(['SELECT "a""b", \'",,,,,,"\'', 'SELECT ""', `SELECT ${'"a",'.repeat(150_000)} 1`])(
  "csvlog gives the same text with and without a context (%#)",
  async (sql) => {
    const record = { message: `statement: ${sql}`, detail: "parameters: $1 = '\",'" };
    const { entries } = await entriesOf([csvRecord(record), csvRecord({ ...record, context: "x" })]);
    expect(entries.map((entry) => entry.sql === sql)).toEqual([true, true]);
  },
);

describe("pg_stat_statements", () => {
  test.each([
    [["userid,query,calls,total_exec_time", `10,${quoted(SQL)},5,1.5`], 5, 1.5],
    [['"total_time","calls","query"', `1.5,5,${quoted(SQL)}`], 5, 1.5],
    [["query", quoted(SQL)], 1, undefined],
  ])("%j", async (log, runs, milliseconds) => {
    expect((await entriesOf(log)).entries).toEqual([{ line: 2, sql: SQL, runs, milliseconds, dialect: "postgresql" }]);
  });

  test("hidden and damaged rows are cut, and lose nothing else", async () => {
    const { brief } = await entriesOf(["calls,query", "3,<insufficient privilege>", '4,"SELECT a,', "5,SELECT 1"]);
    expect(brief).toEqual(["2: 3 × cut", "3: 1 × cut", "4: 5 × SELECT 1"]);
  });

  test("the word query amid other output is no header", async () => {
    expect((await entriesOf(["running", "query", "SELECT 1"])).brief).toEqual([]);
  });
});
