import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { LOG_FORMATS } from "../../../src/libraries/logs/index.ts";
import { MAX_ENTRY_SIZE } from "../../../src/source/logs/lines.ts";
import { readLog } from "../../../src/source/logs/read-log.ts";
import { Recent } from "../../../src/source/logs/recent.ts";
import { entriesOf } from "../../support/log-entries.js";

const ran = (sql) => `LOG:  statement: ${sql}\n`;
const LOG = ran("SELECT 'é'\n\tFROM a") + ran("SELECT 2");
const ENTRIES = ["1: 1 × SELECT 'é'\nFROM a", "3: 1 × SELECT 2"];
const utf16 = (text) => Buffer.from(text, "utf16le");

describe.each([1, 7, 65_536])("in chunks of %d bytes", (chunkSize) => {
  test.each([
    ["UTF-8", LOG],
    ["a byte-order mark", `\uFEFF${LOG}`],
    ["CRLF", LOG.replaceAll("\n", "\r\n")],
    ["colour codes", LOG.replaceAll(/SELECT|LOG:|\t/g, "\x1b[1;34m$&\x1b[0m")],
    ["UTF-16", utf16(`\uFEFF${LOG}`)],
    ["UTF-16, big-endian, with no mark", utf16(LOG).swap16()],
    ["gzip", gzipSync(LOG)],
    ["gzip of UTF-16", gzipSync(utf16(`\uFEFF${LOG}`))],
    ["two gzip members", Buffer.concat([gzipSync(LOG.slice(0, 20)), gzipSync(LOG.slice(20))])],
  ])("reads %s", async (_, log) => {
    expect(await entriesOf(log, { chunkSize })).toMatchObject({
      brief: ENTRIES,
      formats: ["PostgreSQL log"],
      notices: [],
    });
  });

  test.each([
    ["NULs in an entry", `${ran("SELECT a\0\0b\n\tFROM t")}`, ["1: 1 × cut"], 3],
    ["NULs that hide a line", `${ran("DELETE FROM t\n\0\0\0\n\tWHERE a")}`, ["1: 1 × cut"], 4],
    ["junk between an entry's lines", ran("DELETE FROM t\n\x01\x02\n\tWHERE a"), ["1: 1 × cut"], 4],
    ["junk in the SQL", ran("SELECT \x02\x03"), ["1: 1 × cut"], 2],
    ["NULs from a crash", "LOG:  statement: DELETE FROM t\0\0\0", ["1: 1 × cut"], 1],
    ["NULs from a rotation", "\0".repeat(2000), [], 1],
    ["junk between entries", `${ran("SELECT 1")}\x01\0\x02\n`, ["1: 1 × SELECT 1"], 3],
  ])("%s lose nothing else", async (_, damaged, entries, line) => {
    const { brief } = await entriesOf(damaged + ran("SELECT 2"), { chunkSize });
    expect(brief).toEqual([...entries, `${line}: 1 × SELECT 2`]);
  });
});

test("an empty log has no format", async () => {
  expect(await entriesOf("")).toMatchObject({ brief: [], formats: [], notices: [] });
});

test("junk outside any entry gets a notice", async () => {
  const { notices } = await entriesOf(`${LOG}secret\x01\x02\n`);
  expect(notices).toEqual(["lines with bytes that are not text were skipped; the first is line 4"]);
});

test("Latin-1 loses an entry only outside its strings", async () => {
  const { entries } = await entriesOf(Buffer.from(ran("SELECT 'é'") + ran("SELECT é"), "latin1"));
  expect(entries.map(({ isCut }) => isCut)).toEqual([false, true]);
});

test("a last line with no end is cut", async () => {
  expect((await entriesOf(LOG.trimEnd())).brief).toEqual([ENTRIES[0], "3: 1 × cut"]);
});

test.each([
  ["one line", "x".repeat(3 * MAX_ENTRY_SIZE), 5],
  ["many lines", `\n\t${"x".repeat(MAX_ENTRY_SIZE / 2)}`.repeat(6), 11],
])("an entry of %s past the limit is cut, with one notice", async (_, long, next) => {
  const { brief, entries, notices } = await entriesOf(LOG + ran(long) + ran("SELECT 3") + ran(long));
  expect(brief).toEqual([...ENTRIES, "4: 1 × cut", `${next}: 1 × SELECT 3`, `${next + 1}: 1 × cut`]);
  expect(entries[2].sql.length).toBeLessThanOrEqual(MAX_ENTRY_SIZE);
  expect(notices).toEqual(["entries past the limit of 1 MB are not analysed; the first is on line 4"]);
});

describe("gzip", () => {
  const many = gzipSync(Array.from({ length: 5000 }, (_, n) => ran(`SELECT ${n}`)).join(""));

  test("that is cut off keeps what was read", async () => {
    const { brief, notices } = await entriesOf(many.subarray(0, many.length / 2));
    expect(brief.length).toBeGreaterThan(2000);
    expect(brief.slice(0, -1)).toEqual(brief.slice(1).map((_, n) => `${n + 1}: 1 × SELECT ${n}`));
    expect(notices).toEqual([expect.stringContaining("cut off")]);
  });

  test.each([100, 65_536])("that is damaged keeps all but its last piece, in chunks of %d", async (chunkSize) => {
    const { brief, notices } = await entriesOf(Buffer.concat([many, Buffer.from(LOG)]), { chunkSize });
    expect(brief.length).toBeGreaterThan(4400);
    expect(notices).toEqual([expect.stringContaining("damaged")]);
  });

  test("does not hide the caller's error", async () => {
    const fail = () => {
      throw new Error("the caller's");
    };
    await expect(readLog(Readable.from([many]), LOG_FORMATS, fail)).rejects.toThrow("the caller's");
  });
});

describe("margins", () => {
  test("keep apart the lines of programs that interleave", async () => {
    const { brief } = await entriesOf([
      "db-1   | LOG:  statement: SELECT a",
      "db-2   | LOG:  statement: SELECT b",
      "web-1  | \tat main.js",
      "db-1    | \tFROM one",
      "db-2   | \tFROM two",
    ]);
    expect(brief).toEqual(["1: 1 × SELECT a\nFROM one", "2: 1 × SELECT b\nFROM two"]);
  });

  test("are not taken from SQL", async () => {
    const open = (emit) => (line) =>
      line.startsWith("sql> ")
        ? {
            text: line.slice(5),
            mayContinue: (next) => next,
            close: ({ line, text }) => emit({ line, sql: text, runs: 1 }),
          }
        : undefined;
    const { brief } = await entriesOf(["sql> SELECT", "flags | 4", "sql> SELECT 2"], {
      formats: [{ name: "own", open }],
    });
    expect(brief).toEqual(["1: 1 × SELECT\nflags | 4", "3: 1 × SELECT 2"]);
  });
});

test.each([
  ["many connections", 20_000, "SELECT 1"],
  ["long statements", 20, "x".repeat(MAX_ENTRY_SIZE)],
])("the state of %s is bounded", (_, count, sql) => {
  const recent = new Recent();
  for (let n = 0; n < count; n++) recent.set(String(n), { sql });
  expect([0, count - 2].map((n) => recent.get(String(n)) !== undefined)).toEqual([false, true]);
});
