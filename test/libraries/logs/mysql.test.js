import { entriesOf } from "../../support/log-entries.js";

const BANNER = [
  "mariadbd, Version: 10.11.18-MariaDB-log (Debian 12). started with:",
  "Tcp port: 0  Unix socket: /run/mysqld/mysqld.sock",
  "Time\t\t    Id Command\tArgument",
];
const command = (name, text = "") => `\t\t     5 ${name}\t${text}`;

describe("the general log", () => {
  test.each([
    ["MySQL", "2024-05-01T10:00:00.123456Z\t    5 "],
    ["MySQL in a time zone", "2024-05-01T10:00:00.123456+02:00\t    5 "],
    ["MariaDB", "240501  9:00:00\t     5 "],
    ["MariaDB within one second", "\t\t     5 "],
  ])("of %s", async (_, head) => {
    const { brief } = await entriesOf([
      `${head}Connect\tapp@localhost on shop using Socket`,
      `${head}Query\tSELECT 'a`,
      "query: SELECT secret FROM value'",
      "",
      "FROM t",
      `${head}Init DB\tshop`,
      `${head}Query\tCOMMIT`,
      `${head}Quit\t`,
    ]);
    expect(brief).toEqual(["2: 1 × SELECT 'a\nquery: SELECT secret FROM value'\n\nFROM t", "7: 1 × COMMIT"]);
  });

  test("a restart's banner names the dialect, and is no part of a statement", async () => {
    const { entries } = await entriesOf([command("Query", "SELECT 1"), ...BANNER, command("Query", "SELECT 2")]);
    expect(entries).toMatchObject([{ sql: "SELECT 1" }, { sql: "SELECT 2", dialect: "mariadb" }]);
  });

  test("Prepare and Execute are one run", async () => {
    const { brief } = await entriesOf([
      command("Query", "PREPARE s FROM 'SELECT a FROM t WHERE b = ? AND c = '';'''"),
      command("Prepare", "SELECT a FROM t WHERE b = ? AND c = ';'"),
      command("Query", "EXECUTE s USING @b"),
      command("Execute", "SELECT a FROM t WHERE b = 7 AND c = ';'"),
      command("Close stmt"),
    ]);
    expect(brief).toEqual([
      "2: 0 × SELECT a FROM t WHERE b = ? AND c = ';'",
      "4: 1 × SELECT a FROM t WHERE b = 7 AND c = ';'",
    ]);
  });

  test("a bound NULL is a value, and a written one is not", async () => {
    const sql = "SELECT 1 FROM t1 WHERE (? IS NULL OR a = ?) AND b > ? AND c = ? AND d = ? AND e = NULL";
    const values = ["NULL", "NULL", "TIMESTAMP'2024-05-01 10:00:00'", "'it\\'s ?'", "-1.5"];
    const run = sql.replaceAll("?", () => values.shift());
    const { brief } = await entriesOf([
      command("Prepare", sql),
      command("Prepare", "SELECT ?"),
      command("Execute", run),
    ]);
    expect(brief.at(-1)).toBe(`3: 1 × ${sql}`);
  });

  test("SET STATEMENT does not hide its statement", async () => {
    const { brief } = await entriesOf([
      command("Query", "SET STATEMENT max_statement_time=5 FOR SELECT a FROM t FOR UPDATE"),
    ]);
    expect(brief).toEqual(["1: 1 × SELECT a FROM t FOR UPDATE"]);
  });

  test("the log's end cuts only the last entry", async () => {
    const { brief } = await entriesOf(`${command("Query", "SELECT 1")}\n${command("Query", "DELETE FROM t")}`);
    expect(brief).toEqual(["1: 1 × SELECT 1", "2: 1 × cut"]);
  });
});

const slow = (seconds, ...lines) => [
  "# User@Host: app[app] @ localhost []",
  `# Query_time: ${seconds}  Lock_time: 0.000010 Rows_sent: 1  Rows_examined: 1`,
  ...lines,
];

describe("the slow log", () => {
  test("gives each statement its own line and its time", async () => {
    const { entries } = await entriesOf([
      ...BANNER,
      ...slow(
        "0.250000",
        "# explain: 1\tSIMPLE",
        "#",
        "use `shop`;",
        "SET timestamp=1714557600;",
        "SELECT a",
        "# why",
        "FROM t;",
      ),
      "# Time: 2024-05-01T10:00:01.000000Z",
      ...slow("2.000000", "SET last_insert_id=3,insert_id=4,timestamp=1714557601;", "INSERT INTO t VALUES (';');"),
      ...slow("0.000010", "SET timestamp=1714557601;", "# administrator command: Quit;"),
    ]);
    expect(entries).toMatchObject([
      { line: 10, sql: "SELECT a\n# why\nFROM t", runs: 1, milliseconds: 250, isCut: false },
      { line: 17, sql: "INSERT INTO t VALUES (';')", runs: 1, milliseconds: 2000, isCut: false },
    ]);
  });

  test("a statement with no semicolon is cut", async () => {
    const { brief } = await entriesOf(slow("0.1", "SET timestamp=1714557600;", "DELETE FROM t"));
    expect(brief).toEqual(["4: 1 × cut"]);
  });
});

const digests = (text) =>
  entriesOf(["SCHEMA_NAME\tDIGEST_TEXT\tCOUNT_STAR\tSUM_TIMER_WAIT", `shop\t${text}\t3\t2000000000`]);

describe("the digest table", () => {
  test.each([
    ["SELECT `a` FROM `t` WHERE `b` IN (...) ", "SELECT `a` FROM `t` WHERE `b` IN (?, ?)"],
    ["SELECT `a` FROM `t` WHERE `b` IN (?) LIMIT ?, ... ", "SELECT `a` FROM `t` WHERE `b` IN (?) LIMIT ?, ?"],
    [
      "INSERT INTO `t` ( `a` , `b` , `c` ) VALUES (...) /* , ... */ ",
      "INSERT INTO `t` (`a`, `b`, `c`) VALUES (?, ?, ?)",
    ],
    ["INSERT INTO `t` ( `a` ) VALUES (?) /* , ... */ ", "INSERT INTO `t` (`a`) VALUES (?)"],
    [
      "INSERT INTO `t` ( `a` , `b` , `c` , `d` ) VALUES ( ?, ... , `CONCAT` (...) ) ",
      "INSERT INTO `t` (`a`, `b`, `c`, `d`) VALUES (?, ?, ?, CONCAT(?, ?))",
    ],
    [
      "DELETE FROM `t` WHERE ( `a` , `b` , `c` ) IN ( (...) /* , ... */ ) ",
      "DELETE FROM `t` WHERE (`a`, `b`, `c`) IN ((?, ?, ?))",
    ],
    ["SELECT COUNT ( DISTINCTROW `t` . `a` ) FROM `t` ", "SELECT COUNT(DISTINCT `t`.`a`) FROM `t`"],
    ["SELECT NOW - INTERVAL ? SQL_TSI_DAY , NOW ( ) ", "SELECT CURRENT_TIMESTAMP - INTERVAL ? DAY, NOW()"],
    ["SELECT @@`sql_mode` , @? , (_charset) ? , (unknown) ", "SELECT @@sql_mode, @variable, ?, ?"],
    ["SET STATEMENT MAX_STATEMENT_TIME = ? FOR SELECT `a` FROM `t` ", "SELECT `a` FROM `t`"],
  ])("%s", async (text, sql) => {
    const { entries } = await digests(text);
    expect(entries).toMatchObject([{ line: 2, sql, runs: 3, milliseconds: 2, isCut: false }]);
  });

  test.each([
    ["marked by the server", "DELETE FROM `t` ..."],
    ["at the limit of size", `SELECT ${"`abcd` , ".repeat(100)}\`a\` FROM \`t\``],
    ["that stands for all others in a full table", "NULL"],
  ])("a text %s is cut", async (_, text) => {
    expect((await digests(text)).brief).toEqual(["2: 3 × cut"]);
  });

  test("as CSV", async () => {
    const { brief } = await entriesOf(["digest_text,count_star", '"SELECT `a` , `b` FROM `t` WHERE `c` IN (...)",9']);
    expect(brief).toEqual(["2: 9 × SELECT `a`, `b` FROM `t` WHERE `c` IN (?, ?)"]);
  });
});
