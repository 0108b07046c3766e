import fc from "fast-check";
import { DIALECTS } from "../../src/syntax/dialect.ts";
import { fillHoles } from "../../src/syntax/fill-holes.ts";
import { nest } from "../../src/syntax/lexer/brackets.ts";
import { tokenize } from "../../src/syntax/lexer/lexer.ts";
import { lint } from "../support/lint.js";
import { query, runs, sqlOf } from "./queries.js";

const WORDS =
  `select from where join on and or not in exists with as union insert into values update set delete limit top
  create table alter view policy function begin end case when using for apply cross left is null between interval a b a.x b.y
  * = , . ; 1 'x' "q" ? $1 :n @v \${x} {{y}} (a) (select\u00A01) ()`.split(/[ \n]+/);
const SIGNS = [
  ..."()[]'\"`$#@:?%{}\\/*-\r\n\0é",
  "😀",
  "\uFFFC",
  "$$",
  "/*",
  "*/",
  "--",
  "{%",
  "%}",
  "/*!",
  "\nGO\n",
  "DELIMITER ",
];

const dialect = fc.constantFrom(undefined, ...DIALECTS);
const word = fc.constantFrom(...WORDS);
const words = fc.array(word, { maxLength: 20, size: "max" }).map((list) => list.join(" "));
const noise = fc
  .array(fc.oneof(word, fc.constantFrom(" ", ...SIGNS), fc.string({ unit: "binary", maxLength: 2 })), {
    maxLength: 30,
    size: "max",
  })
  .map((list) => list.join(""));

/** A valid query with a few of its words replaced, which gets further into the parsers than noise does. */
const damaged = fc
  .tuple(query, fc.array(fc.tuple(fc.nat(), fc.oneof(word, fc.constant(""))), { maxLength: 3 }))
  .map(([each, edits]) => {
    const parts = sqlOf(each).split(" ");
    for (const [at, text] of edits) parts[at % parts.length] = text;
    return parts.join(" ");
  });

function expectInside(tokens, text) {
  for (const { start, end, inner } of tokens) {
    expect(0 <= start && start <= end && end <= text.length).toBe(true);
    if (inner) expectInside(inner, text);
  }
}

test("the lexer never throws, and its tokens lie in order inside the text", () => {
  fc.assert(
    fc.property(noise, dialect, (text, each) => {
      const tokens = tokenize(text, { dialect: each, holes: new Map() });
      expectInside(tokens, text);
      expect(tokens.every(({ start, end }, index) => end > start && start >= (tokens[index - 1]?.end ?? 0))).toBe(true);
    }),
    runs(2000),
  );
});

test("the hole filler never throws, and its tokens lie inside the text", () => {
  fc.assert(
    fc.property(words, dialect, (text, each) => expectInside(fillHoles(nest(tokenize(text, { dialect: each }))), text)),
    runs(2000),
  );
});

test.each([
  ["a.sql", (sql) => sql],
  ["a.ts", (sql) => `sql\`${sql}\``],
])("nothing fails inside the linter on a damaged %s, and every finding lies inside it", (filename, wrap) =>
  fc.assert(
    fc.asyncProperty(fc.oneof(damaged, damaged, words, noise), dialect, async (sql, each) => {
      const text = wrap(sql);
      const lines = text.split(/\r\n?|\n/);
      const { findings } = await lint(text, {
        filename,
        dialect: each,
        extends: "strict",
        sharding: { keys: ["tenant_id"] },
      });
      for (const { message, line, column, endLine, endColumn } of findings) {
        expect(message).not.toContain(" failed: ");
        expect(column).toBeLessThanOrEqual(lines[line - 1].length + 1);
        expect(endColumn).toBeLessThanOrEqual(lines[endLine - 1].length + 1);
        expect(endLine > line || endColumn >= column).toBe(true);
      }
    }),
    runs(500),
  ),
);
