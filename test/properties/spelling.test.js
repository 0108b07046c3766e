import fc from "fast-check";
import { FIRST_CLASS, lint } from "../support/lint.js";
import { query, runs, sqlOf } from "./queries.js";

const settings = { dialect: "postgresql", sharding: { keys: ["tenant_id"] } };

/** Each finding's rule, with the table that it marks. */
async function verdicts(text, more) {
  const { findings, summary } = await lint(text, { ...settings, ...more });
  expect(summary).toMatchObject({ statements: 1, analyzed: 1 });
  const tableAt = ({ line, column }) => /^t\d/.exec(text.split("\n")[line - 1].slice(column - 1))?.[0] ?? "";
  return findings.map((finding) => `${finding.rule} ${tableAt(finding)}`).sort();
}

const plain = new Map();

/** Every change of spelling is tried on the same queries, so their plain spelling is linted once. */
function plainVerdicts(text) {
  if (!plain.has(text)) plain.set(text, verdicts(text));
  return plain.get(text);
}

function expectUnchanged(changed, original = (each) => plainVerdicts(sqlOf(each))) {
  return fc.assert(
    fc.asyncProperty(query, async (each) => expect(await changed(each)).toEqual(await original(each))),
    runs(150),
  );
}

test.each([
  ["renamed aliases", (each) => verdicts(sqlOf(each, { alias: (item) => ["Zeta", "é", "a"][item] }))],
  ["swapped operands", (each) => verdicts(sqlOf(each, { isSwapped: true }))],
  ["added brackets", (each) => verdicts(sqlOf(each, { wrap: (text) => `((${text}))` }))],
  ["added comments", (each) => verdicts(sqlOf(each, { wrap: (text) => `/* a OR b */ ${text} -- , c;\n` }))],
  ["lower case", (each) => verdicts(sqlOf(each).toLowerCase())],
  ["a move into a template literal", (each) => verdicts(`await sql\`\n${sqlOf(each)}\`;`, { filename: "a.ts" })],
])("findings do not change under %s", (_, changed) => expectUnchanged(changed));

// An error blames one of the ORs that would explain it, and mixed-and-or keeps quiet about that one alone.
test("findings do not change under reordered conjuncts, but for which OR an error speaks for", () => {
  const rules = { "mixed-and-or": "off" };
  return expectUnchanged(
    (each) => verdicts(sqlOf(each, { isReversed: true }), { rules }),
    (each) => verdicts(sqlOf(each), { rules }),
  );
});

test("the first-class dialects give the same findings at the same places", () =>
  fc.assert(
    fc.asyncProperty(query, async (each) => {
      const expected = await lint(sqlOf(each), settings);
      for (const dialect of FIRST_CLASS.slice(1))
        expect(await lint(sqlOf(each), { ...settings, dialect })).toEqual(expected);
    }),
    runs(150),
  ));
