import { isMysql, type Dialect } from "../dialect.ts";
import { endsOperand, INFIX_WORDS } from "../lexer/keywords.ts";
import { asName, isName, keyAt, made, words, type Token, type Tokens } from "../lexer/token.ts";
import { rewrite, type Edit } from "./rewrite.ts";

/** Reserved in PostgreSQL, and of no use there in a query that another dialect would write. */
const FREE_ELSEWHERE = words(`
  user analyse analyze placing symmetric asymmetric variadic authorization collation concurrently freeze verbose
  deferrable initially`);
/** Values in PostgreSQL, and plain names in MySQL and SQLite. */
const SESSION_VALUES = words("session_user system_user current_catalog current_schema");
/** Reserved in PostgreSQL, and a name elsewhere if it stands where only a name can. */
const FREE_IN_PLACE = words(
  "end offset only array do window full any some similar ilike overlaps returning binary cast both leading trailing left right natural cross fetch column grant",
);
const AFTER_NAME = words(", from as asc desc and or where set is in between order group limit");
/** PostgreSQL takes these as an alias only after AS. */
const NEEDS_AS = words(
  "year month day hour minute second char character precision varying filter over within without array",
);

/** BigQuery's `my-project.dataset.table`, with or without backticks around it all. */
function bigqueryPath(tokens: Tokens, token: Token, index: number, before: string): Edit | undefined {
  if (token.quote === "`" && token.text.includes(".")) {
    return [
      1,
      ...token.text.split(".").flatMap((text, part) => [...(part > 0 ? made(".", token) : []), { ...token, text }]),
    ];
  }
  if (before !== "from" && before !== "join" && before !== "into" && before !== "update") return undefined;
  let last = index;
  while (keyAt(tokens, last + 1) === "-" && tokens[last + 1]?.start === tokens[last]?.end && tokens[last + 2])
    last += 2;
  const end = tokens[last];
  if (last === index || !end) return undefined;
  const project = {
    ...asName(token),
    text: tokens
      .slice(index, last + 1)
      .map(({ text }) => text)
      .join(""),
    end: end.end,
  };
  return [last - index + 1, project, ...(end.text.endsWith(".") ? made(".", end) : [])];
}

/** Whether a string after the tokens that are `done` is an alias or a table, as MySQL and SQLite allow. */
function namesAliasOrTable(tokens: Tokens, done: Tokens, endsOutput: boolean): boolean {
  const [before, earlier] = [done.at(-1), done.at(-2)];
  if (before?.key === "as") return true;
  const followsOutput =
    !!before?.inner || before?.kind === "quoted" || before?.kind === "string" || earlier?.key === ".";
  if (endsOutput && followsOutput) return true;
  return (
    (before?.key === "from" || before?.key === "join") && keyAt(tokens, 0) === "select" && earlier?.key !== "distinct"
  );
}

function isBeforeValue(token: Token | undefined): boolean {
  const key = token?.key ?? "";
  return token?.kind === "symbol" ? key !== "." && key !== "," : INFIX_WORDS.has(key) && !/^(and|or|not)$/.test(key);
}

/** Names that PostgreSQL would take for a keyword or a string, and strings that it would take for a name. */
export function translateNames(tokens: Tokens, dialect: Dialect | undefined): Tokens {
  return rewrite(tokens, (token, index, done) => {
    const before = done.at(-1);
    const beforeKey = before?.key ?? "";
    const next = tokens[index + 1];
    const nextKey = next?.key ?? "";
    const endsOutput = nextKey === "," || nextKey === "from";
    if (token.key === "." && nextKey === ".") return [1];
    if (token.kind === "string") return namesAliasOrTable(tokens, done, endsOutput) ? [1, asName(token)] : undefined;
    if (!isName(token)) return undefined;
    const path = dialect === "bigquery" ? bigqueryPath(tokens, token, index, beforeKey) : undefined;
    if (path) return path;
    if (token.quote === '"')
      return isMysql(dialect) && isBeforeValue(before) && nextKey !== "."
        ? [1, { ...token, kind: "string" }]
        : undefined;
    if (token.kind !== "word") return undefined;
    if (nextKey === "." || FREE_ELSEWHERE.has(token.key) || /^\d|^#/.test(token.key)) return [1, asName(token)];
    if (SESSION_VALUES.has(token.key) && (isMysql(dialect) || dialect === "sqlite")) return [1, asName(token)];
    const afterOperand = endsOperand(before, done.at(-2));
    if (NEEDS_AS.has(token.key) && afterOperand && endsOutput && keyAt(tokens, 0) === "select")
      return [1, ...made("as", token), token];
    const standsAsName =
      !afterOperand &&
      beforeKey !== "*" &&
      (!next || AFTER_NAME.has(nextKey) || next.kind === "symbol") &&
      !(nextKey === "from" && /^(both|leading|trailing)$/.test(token.key));
    return FREE_IN_PLACE.has(token.key) && standsAsName ? [1, asName(token)] : undefined;
  });
}
