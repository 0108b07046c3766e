import { QUERY_VERBS, SET_OPERATORS, startsQuery } from "../lexer/keywords.ts";
import { follows, keyAt, words, type Token, type Tokens } from "../lexer/token.ts";
import { routineIn } from "./definitions.ts";
import { startsCte } from "./procedural.ts";

/** The second words that show that a first one starts a statement. */
const SECOND_WORDS: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    insert: words("into ignore or"),
    replace: words("into"),
    merge: words("into"),
    delete: words("from"),
    create: words(
      "table view index unique or temp temporary materialized function procedure trigger policy type schema",
    ),
    alter: words("table view"),
    drop: words("table view function"),
    truncate: words("table"),
    start: words("transaction"),
  }),
);
/** These may be names or clauses too, so they start a statement only after an empty line. */
const PARAGRAPH_VERBS = words("set use show explain grant revoke call commit rollback begin truncate pragma vacuum");
/** The statements in which one of them is a clause. */
const CLAUSE_OF: ReadonlyMap<string, ReadonlySet<string>> = new Map(
  Object.entries({
    set: words("update insert replace merge with alter create explain"),
    grant: words("alter"),
    revoke: words("alter"),
  }),
);
/** No word of these is ever followed by a statement of its own. */
const SIMPLE_VERBS = words("set reset use show pragma discard");
const NEED_QUERY = words("insert replace with explain prepare declare");
const BLOCKS = words("begin if else elseif elsif for while loop repeat exception case when");
const BEFORE_QUERY = new Set([
  ...SET_OPERATORS,
  ...words("all distinct as for then else do on of or key grant revoke , ."),
]);
const EMPTY_LINE = /\n[ \t\r]*\n|\r[ \t]*\r/;

function startsWithClause(tokens: Tokens, index: number): boolean {
  return keyAt(tokens, index + 1) === "recursive" || startsCte(tokens, index + 1);
}

function startsStatement(tokens: Tokens, index: number, gap: string, verb: string): boolean {
  const key = keyAt(tokens, index);
  if (key === "select" || SECOND_WORDS.get(key)?.has(keyAt(tokens, index + 1))) return true;
  if (key === "with") return startsWithClause(tokens, index);
  if (key === "update") return tokens.slice(index + 2, index + 40).some((token) => token.key === "set");
  return PARAGRAPH_VERBS.has(key) && EMPTY_LINE.test(gap) && !CLAUSE_OF.get(key)?.has(verb);
}

/** Whether the statements that follow are its body, which only a semicolon or a delimiter ends. */
function opensBody(statement: Tokens): boolean {
  if (keyAt(statement, 0) === "begin") return statement.slice(1).some(({ key }) => BLOCKS.has(key));
  if (BLOCKS.has(keyAt(statement, 0)) || keyAt(statement, 1) === ":") return true;
  const hasBodyElsewhere = ({ key, quote }: Token, index: number): boolean =>
    !!quote?.startsWith("$") || (key === "execute" && /^(function|procedure)$/.test(keyAt(statement, index + 1)));
  return routineIn(statement) !== undefined && !statement.some(hasBodyElsewhere);
}

function lacksItsQuery(statement: Tokens): boolean {
  const needsQuery = NEED_QUERY.has(keyAt(statement, 0));
  const isCte = (index: number): boolean => /^(as|materialized)$/.test(keyAt(statement, index - 1));
  let isWanted = needsQuery;
  for (const [index, { key, inner }] of statement.entries()) {
    if (key === "with") isWanted ||= startsWithClause(statement, index);
    else if (key === "insert" || key === "replace") isWanted ||= needsQuery && !statement[index + 1]?.inner;
    else if (QUERY_VERBS.has(key) || key === "set" || key === "value") isWanted = false;
    else if (startsQuery(inner) && !isCte(index)) isWanted = false;
  }
  return isWanted;
}

function mayEnd(statement: Tokens): boolean {
  const last = statement.at(-1);
  if (SIMPLE_VERBS.has(keyAt(statement, 0))) return true;
  const goesOn = BEFORE_QUERY.has(last?.key ?? "") || follows(statement, statement.length - 2, "by", "name");
  return !goesOn && last?.kind !== "hole" && !lacksItsQuery(statement);
}

/** Cuts where a line starts a new statement though no semicolon ended the last, as database clients allow. */
export function splitUnterminated(tokens: Tokens, text: string): Tokens[] {
  const statements: Tokens[] = [];
  let start = 0;
  for (const [index, token] of tokens.entries()) {
    if (index === 0 || token.kind !== "word") continue;
    const gap = text.slice(tokens[index - 1]?.end, token.start);
    if (!/[\r\n]/.test(gap) || !startsStatement(tokens, index, gap, keyAt(tokens, start))) continue;
    // A long chain of UNIONs must not be copied at each branch.
    if (SET_OPERATORS.has(keyAt(tokens, index - 1)) || follows(tokens, index - 2, "union", "all")) continue;
    const statement = tokens.slice(start, index);
    if (opensBody(statement)) break;
    if (!mayEnd(statement)) continue;
    statements.push(statement);
    start = index;
  }
  return [...statements, tokens.slice(start)];
}
