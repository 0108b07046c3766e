import { lintFiles } from "../../src/index.ts";
import { project } from "../support/project.js";

const SQL = "-- café – “x”\nSELECT 'é', a.x\n\tFROM a, b;\nSELECT * FROM œuvré";
const RC = '{\n  // café\n  "sharding": { "tables": { "œuvré": "k" }, "vschema": "v.json", },\n}';
const VSCHEMA =
  '{ "sharded": true, /* é */ "vindexes": { "h": { "type": "hash" } },\n"tables": { "a": { "column_vindexes": [{ "name": "h", "column": "k" },] } } }';
const WINDOWS_1252 = { œ: "\x9C", "–": "\x96", "“": "\x93", "”": "\x94" };

test.each([
  ["UTF-8", (text) => text],
  ["UTF-8 with a BOM", (text) => `\uFEFF${text}`],
  ["UTF-16LE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ["UTF-16LE without a BOM", (text) => Buffer.from(text, "utf16le")],
  ["UTF-16BE", (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
  [
    "Windows-1252",
    (text) =>
      Buffer.from(
        text.replace(/[œ–“”]/g, (char) => WINDOWS_1252[char]),
        "latin1",
      ),
  ],
  ["CRLF", (text) => text.replaceAll("\n", "\r\n")],
  ["CR", (text) => text.replaceAll("\n", "\r")],
])("SQL, TypeScript, the rc and the VSchema are read in %s", async (_, save) => {
  const cwd = project({
    "q.sql": save(SQL),
    "q.ts": save(`sql\`${SQL}\``),
    ".sqllintrc": save(RC),
    "v.json": save(VSCHEMA),
  });
  const { findings, failures } = await lintFiles(["."], { cwd });
  expect(failures).toEqual([]);
  expect(findings.map(({ file, line, column, rule }) => `${file}:${line}:${column} ${rule}`)).toEqual(
    ["q.sql", "q.ts"].flatMap((file) => [
      `${file}:3:7 missing-shard-key`,
      `${file}:3:10 cartesian-product`,
      `${file}:4:15 missing-shard-key`,
    ]),
  );
});

test.each([
  ["Shift JIS, ending in a backslash", "\x95\x5C"],
  ["Shift JIS, ending in a backtick", "\x83\x60\x83\x60"],
  ["GBK", "\xD5\x5C\xB0\xA1"],
  ["Windows-1252", "caf\xE9"],
])("a character in %s does not move the end of a string", async (_, bytes) => {
  const cwd = project({
    "q.sql": Buffer.from(`SELECT '${bytes}';\nSELECT * FROM a, b;\nSELECT '${bytes}';`, "latin1"),
    "q.ts": Buffer.from(`f(\`${bytes}\`);\nsql\`SELECT * FROM a, b\`;\nf(\`${bytes}\`);`, "latin1"),
    ".sqllintrc": '{ "dialect": "mysql" }',
  });
  const { findings } = await lintFiles(["."], { cwd });
  expect(findings.map(({ file, line, rule }) => `${file}:${line} ${rule}`)).toEqual([
    "q.sql:2 cartesian-product",
    "q.ts:2 cartesian-product",
  ]);
});
