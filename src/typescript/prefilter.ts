import { CONNECTION, RUNNER, type EmbeddedNames } from "./recognise.ts";

/** White space, as it is written in a string. */
const GAP = String.raw`(?:\s|\\[nrt])`;
/** What a statement's first word follows: a quote, a bracket, a hole, a comment or an earlier statement. */
const OPENER = String.raw`(?:[\x60'"();}/\r\n]|\\n|\b(?:explain|analyze|verbose|plan|for))(?:[ \t]|\\[rt])*`;
const SOON = "[^]{0,2000}?";
/** The string ends, or a hole starts. */
const BREAK = String.raw`(?:['"\x60]\s*\+|\$\{)`;

/** Each verb, and what shows that it is not a word of some other text. */
const STATEMENTS: Readonly<Record<string, string>> = {
  select: String.raw`(?:${GAP}|\*|\/\*|(?<=[\x60"]select)\()`,
  "insert|replace|merge": String.raw`${GAP}+(?:into\b|${BREAK}|[^]{0,200}?${GAP}(?:into|select|values?|set)\b)`,
  update: String.raw`${GAP}+(?:${BREAK}|${SOON}(?:${GAP}|['"\x60)}])set\b)`,
  delete: String.raw`${GAP}+(?:from\b|${BREAK}|[^]{0,200}?${GAP}from\b)`,
  "create|alter|drop": String.raw`${GAP}+(?:\w+${GAP}+){0,4}(?:table|view|index|policy|function|trigger|procedure)\b`,
  truncate: String.raw`${GAP}+table\b`,
};

const VERBS_AND_RESTS = Object.entries(STATEMENTS).map(([verb, rest]) => `(?:${verb})${rest}`);
const SIGNS = [
  `${OPENER}(?:${VERBS_AND_RESTS.join("|")})`,
  // A tag.
  String.raw`(?:sql|Raw)(?:<[^\x60]{0,200}>)?\x60`,
  // A constant, which may be imported, and a clause that goes on from it.
  String.raw`(?:\x60\s*\$\{[^\x60}]{1,80}\}|\w\s*\+\s*['"\x60])\s*(?:where|join|left join|inner join|order by|group by|limit)\s`,
];
/** Apart, each is searched for faster than as a branch of one pattern. */
const SIGNS_OF_SQL = SIGNS.map((sign) => new RegExp(sign, "i"));
const CALL_OF_RUNNER = new RegExp(String.raw`\.${RUNNER}(?:<[^(]{0,200}>)?\(`, "g");
const ENDS_IN_CONNECTION = new RegExp(String.raw`\b${CONNECTION}[\s!?]*$`);

function callsDriver(text: string): boolean {
  for (const { index } of text.matchAll(CALL_OF_RUNNER))
    if (ENDS_IN_CONNECTION.test(text.slice(Math.max(0, index - 60), index))) return true;
  return false;
}

/** Whether a file is worth parsing. It must be true of every file in which a statement would be found. */
export function mayHoldSql(text: string, names: EmbeddedNames): boolean {
  const usesWrapper = [...names.tags, ...names.functions].some((name) => text.includes(name));
  return usesWrapper || SIGNS_OF_SQL.some((sign) => sign.test(text)) || callsDriver(text);
}
