import { entriesOf } from "../../support/log-entries.js";

const ALCHEMY = "2024-05-01 10:00:00,123 INFO sqlalchemy.engine.Engine";
const LOGGERS = {
  Drizzle: (sql) => `Query: ${sql} -- params: ["secret's"]`,
  Knex: (sql) =>
    `2024-05-01T10:00:00.123Z knex:query ${sql} trx2\n2024-05-01T10:00:00.124Z knex:bindings [ 'secret' ] trx2`,
  Kysely: (sql) => `kysely:query: ${sql}\nkysely:query: duration: 1.5ms`,
  Prisma: (sql) => `\x1b[34mprisma:query\x1b[39m ${sql}`,
  Sequelize: (sql) => `Executed (default): ${sql} Elapsed time: 2ms`,
  SQLAlchemy: (sql) => `${ALCHEMY} ${sql}\n${ALCHEMY} [generated in 0.0001s] ('secret',)`,
  TypeORM: (sql) => `\x1b[90m\x1b[4mquery:\x1b[24m\x1b[39m ${sql} \x1b[90m-- PARAMETERS: ["secret's"]\x1b[39m`,
};

const prefixed = (prefix) => (text) => text.replace(/^/gm, prefix);
const SURROUNDINGS = {
  "before prose": (text) => `starting\n${text}\nand then it went home\nwhere it stayed all day.`,
  "in jest": (text) => `  console.log\n${prefixed("    ")(text)}\n\n      at log (src/db.ts:3:9)\n\nPASS a.test.js`,
  "in vitest": (text) => `stdout | a.test.ts > lists\n${text}\n\n ✓ a.test.ts (1 test) 5ms`,
  "in TAP": (text) => `${prefixed("# ")(text)}\nok 1 - lists`,
  "in docker compose": prefixed("api-1  | "),
  "in turbo": prefixed("api:test: "),
  "behind time stamps": prefixed("2024-05-01T10:00:00.1234567Z "),
};

const STATEMENTS = [
  'SELECT "a" FROM "t" WHERE "b" = $1',
  "select a,\n  -- it's a comment\n  b\nfrom t\n\nwhere c = ?\n  and d = 1\norder by a",
  "\n  update t\n  set a = 'two\nlines of prose.'\n  where b = ?\n",
  "select a from t where b = 'the boys\\' toys\nand more' and c = \"a \\\"b\"\norder by a",
  "select a from t where b like ? escape '\\' and c = 'd'",
  "select a from t where c = ' -- params: [ -- PARAMETERS: '",
];

const flat = (sql) => sql.replace(/\s+/g, " ").trim();

describe.each(Object.entries(LOGGERS))("%s", (name, print) => {
  test.each(Object.entries(SURROUNDINGS))("%s", async (where, surround) => {
    const escape = (text) => (where === "in TAP" ? text.replaceAll("\\", "\\\\") : text);
    const { entries, formats } = await entriesOf(STATEMENTS.map((sql) => surround(escape(print(sql)))));
    expect(entries.map(({ sql, runs, isCut }) => [flat(sql), runs, isCut])).toEqual(
      STATEMENTS.map((sql) => [flat(sql), 1, false]),
    );
    expect(formats).toEqual([name]);
  });

  test("a quote that is never closed loses only its statement", async () => {
    const { brief } = await entriesOf([print("select a from t where `b = 1"), print("select b from u")]);
    expect(brief.map((entry) => entry.replace(/^\d+: /, ""))).toEqual(["1 × cut", "1 × select b from u"]);
  });
});

test.each([
  "query: select a plan that suits you",
  "Query: update failed",
  "search query: select name from the list",
  "  query: 'select a from t',",
  '  12 |   console.log("prisma:query SELECT a FROM t");',
  "graphql.query: select a from t",
  "prisma:query db.users.find({})",
])("%j holds no statement", async (line) => {
  expect((await entriesOf([line])).brief).toEqual([]);
});

test.each([
  ["in a list", ["prisma:query SELECT a,", "Done."]],
  ["before its WHERE is known", ["prisma:query DELETE FROM t", "worker 2 is ready", "WHERE a = 1"]],
  ["at the log's end", "prisma:query DELETE FROM t"],
  ["at an omission", [`${ALCHEMY} INSERT INTO t (a) VALUES (?), ( ... 900 characters truncated ... ?)`]],
])("a statement that stops %s is cut", async (_, log) => {
  expect((await entriesOf(log)).brief).toEqual(["1: 1 × cut"]);
});

test.each([
  ["Kysely", 1.5],
  ["Sequelize", 2],
])("%s gives the time", async (name, milliseconds) => {
  expect((await entriesOf([LOGGERS[name]("select 1")])).entries).toMatchObject([{ milliseconds }]);
});

test.each([
  ["TypeORM's failure", ["query: SELECT a FROM t", "query failed: SELECT a FROM t", "error: no column a"]],
  ["TypeORM's slow query", ["query: SELECT a FROM t", "query is slow: SELECT a FROM t", "execution time: 52"]],
  ["TypeORM's failure alone", ["query failed: SELECT a FROM t -- PARAMETERS: [1]"]],
  [
    "Drizzle's error",
    ["Query: SELECT a FROM t", "Error: Failed query: SELECT a FROM t", "params: secret's", "and more"],
  ],
  ["Python's second handler", [`${ALCHEMY} SELECT a FROM t`, LOGGERS.SQLAlchemy("SELECT a FROM t")]],
])("%s is one run", async (_, log) => {
  const { entries, formats } = await entriesOf(log);
  expect(entries.reduce((sum, { runs }) => sum + runs, 0)).toBe(1);
  expect(entries.filter(({ sql, isCut }) => isCut || sql !== "SELECT a FROM t")).toEqual([]);
  expect(formats).toHaveLength(1);
});

test("the values in Drizzle's error are read by no other format, up to the stack", async () => {
  const { brief } = await entriesOf([
    "DrizzleQueryError: Failed query: select a from t where b = $1",
    "params: a note",
    "query: select secret from value",
    "    at run (src/db.ts:3:9)",
    "query: select b from u",
  ]);
  expect(brief).toEqual(["1: 1 × select a from t where b = $1", "5: 1 × select b from u"]);
});

test("Sequelize's values are no part of the statement", async () => {
  const { brief } = await entriesOf([
    'Executing (default): UPDATE t SET a = $1; "secret", 7',
    'Executing (1b4e28ba-2fa1-11d2-883f-0016d3cca427): DELETE FROM t WHERE a = $1; {"$1":"secret"}',
  ]);
  expect(brief).toEqual(["1: 1 × UPDATE t SET a = $1;", "2: 1 × DELETE FROM t WHERE a = $1;"]);
});

test("SQLAlchemy in pytest's captured log", async () => {
  const head = "\x1b[32mINFO    \x1b[0m sqlalchemy.engine.Engine:base.py:1820";
  const { brief } = await entriesOf([
    `${head} BEGIN (implicit)`,
    `${head} SELECT t.a %% 2 `,
    "FROM t",
    `${head} [cached since 1s ago] {'a': 'query: SELECT secret FROM value'}`,
    "=========== 1 failed in 0.2s ===========",
  ]);
  expect(brief).toEqual(["1: 1 × BEGIN", "2: 1 × SELECT t.a % 2 \nFROM t"]);
});

describe("Knex", () => {
  const coloured = (...lines) => lines.map((line) => `  \x1b[36;1mknex:query \x1b[0m${line}`);

  test("with colours, marks every line", async () => {
    const { brief } = await entriesOf(
      coloured(
        "insert into t (a)",
        "select a",
        "from u undefined +0ms",
        "select 'a undefined +1ms",
        "COMMIT; trx1 +2s",
      ),
    );
    expect(brief).toEqual(["1: 1 × insert into t (a)\nselect a\nfrom u", "4: 1 × cut", "5: 1 × COMMIT;"]);
  });

  test.each([
    ["with colours", coloured("select 'NaN +1ms'", "from t", "select 2 undefined +0ms")],
    ["without", ["knex:query select 'NaN +1ms'", "from t", "knex:query select 2 undefined"]],
  ])("%s, a % in a string may use up the suffix", async (_, log) => {
    expect((await entriesOf(log)).brief).toEqual(["1: 1 × select 'NaN +1ms'\nfrom t", "3: 1 × select 2"]);
  });
});
