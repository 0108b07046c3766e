import { keyAt, words, type Token, type Tokens } from "./token.ts";

export const QUERY_VERBS = words("select insert update delete merge replace with values");

export const SET_OPERATORS = words("union intersect except minus");

/** Words that start a clause after WHERE. */
export const LATE_CLAUSES = new Set([
  ...SET_OPERATORS,
  ...words("group having window qualify order limit offset fetch for returning option lock"),
]);

export const JOIN_MODIFIERS = words("inner left right full outer cross natural");

export const INFIX_WORDS = words(
  "and or xor is in not like ilike rlike regexp glob similar between escape collate div mod at isnull notnull",
);

/** Each gives null for a null operand. `||` takes a null array for an empty one. */
export const NULL_KEEPING_OPERATORS = words("+ - * / % & | -> ->> #> #>> @> <@ && ~ ~* !~ !~* @@");

const BEFORE_OPERAND = words(`
  select distinct all from join straight_join apply lateral on using where having qualify by and or xor not is in like
  ilike rlike regexp glob between escape div case when then else limit offset top values set into update delete insert
  returning as exists any some interval with recursive union intersect except do return zone separator fetch`);

/** In a few forms, such as `substring(a FROM 1 FOR 2)`, a value follows these. */
export const BEFORE_VALUE = words("first next for to placing both leading trailing symmetric variadic");

/** Whether an expression or a name can end with this token, so that an operator or a clause comes next. */
export function endsOperand(token: Token | undefined, before?: Token): boolean {
  if (!token) return false;
  if (token.kind === "symbol") return token.key === ")" || token.key === "]";
  // MATCH and MOD are operators after an operand, and names anywhere else.
  if ((token.key === "match" || token.key === "mod") && endsOperand(before)) return false;
  return token.kind !== "word" || before?.key === "." || !BEFORE_OPERAND.has(token.key);
}

export function startsQuery(tokens: Tokens | undefined): boolean {
  const first = tokens?.[0];
  if (!tokens || !first) return false;
  if (first.inner) return startsQuery(first.inner) && (tokens.length === 1 || LATE_CLAUSES.has(keyAt(tokens, 1)));
  const isCall =
    (first.key === "replace" || first.key === "insert" || first.key === "update") && keyAt(tokens, 1) === "(";
  return QUERY_VERBS.has(first.key) && !isCall;
}

/** Whether the FROM at this index opens a clause, unlike that of IS DISTINCT FROM. */
export function isFromClause(tokens: Tokens, index: number): boolean {
  const before = keyAt(tokens, index - 1);
  return (
    keyAt(tokens, index) === "from" &&
    before !== "." &&
    !(before === "distinct" && keyAt(tokens, index - 2) !== "select")
  );
}
