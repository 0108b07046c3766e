import { QUERY_VERBS, SET_OPERATORS, startsQuery } from "../lexer/keywords.ts";
import { follows, keyAt, made, seek, splitAt, words, type Tokens } from "../lexer/token.ts";

const STARTERS = words(
  "select insert update delete merge replace with perform create alter drop truncate execute exec call grant revoke comment commit rollback",
);
/** After these a new statement may start, in PL/pgSQL or a MySQL routine. */
const OPENERS = words("begin atomic then else loop do repeat query in for is >> row");
const TSQL_CONTROL = words(
  "declare set if else while begin end print return raiserror throw open close deallocate use goto break continue waitfor fetch",
);
const GOES_ON = new Set([...SET_OPERATORS, ...words("all distinct as for then on , of after grant revoke deny or")]);

/** The queries in brackets among tokens that are not themselves a query, as in `IF EXISTS (SELECT …)`. */
export function subqueriesIn(tokens: Tokens): Tokens[] {
  return tokens
    .flatMap(({ inner }) => {
      if (!inner) return [];
      return startsQuery(inner) ? splitAt(inner, ";") : subqueriesIn(inner);
    })
    .filter((query) => query.length > 0);
}

/** PL/pgSQL's INTO may follow the select list, RETURNING or the whole query, or come straight after SELECT. */
function withoutInto(tokens: Tokens): Tokens {
  const into = tokens.findIndex(
    ({ key }, index) =>
      key === "into" && !/^(insert|ignore|merge|replace|abort|fail|rollback)$/.test(keyAt(tokens, index - 1)),
  );
  if (into < 0) return tokens;
  let last = into + (keyAt(tokens, into + 1) === "strict" ? 2 : 1);
  while (keyAt(tokens, last + 1) === "," || keyAt(tokens, last + 1) === ".") last += 2;
  return [...tokens.slice(0, into), ...tokens.slice(last + 1)];
}

/** The SQL statements among the control flow of a routine's body. */
export function statementsInBody(body: Tokens): Tokens[] {
  return splitAt(body, ";").flatMap(statementsInPiece);
}

function statementsInPiece(piece: Tokens): Tokens[] {
  const start = piece.findIndex(({ key }, index) => {
    const isCall = key === "replace" && keyAt(piece, index + 1) === "(";
    return (
      STARTERS.has(key) &&
      !isCall &&
      !/^(=|:=|\.)$/.test(keyAt(piece, index + 1)) &&
      (index === 0 || OPENERS.has(keyAt(piece, index - 1)))
    );
  });
  const verb = piece[start];
  if (!verb) return subqueriesIn(piece);
  const end = keyAt(piece, start - 1) === "in" ? seek(piece, "loop", start) : piece.length;
  const written =
    verb.key === "perform" ? [...made("select", verb), ...piece.slice(start + 1, end)] : piece.slice(start, end);
  const statement = QUERY_VERBS.has(keyAt(written, 0)) ? withoutInto(written) : written;
  return [
    ...subqueriesIn(piece.slice(0, start)),
    statement,
    ...(end < piece.length ? statementsInPiece(piece.slice(end)) : []),
  ];
}

export function startsCte(tokens: Tokens, name: number): boolean {
  const as = name + (keyAt(tokens, name + 1) === "(" ? 2 : 1);
  return keyAt(tokens, name) === "xmlnamespaces" || follows(tokens, as, "as", "(");
}

function continuesStatement(tokens: Tokens, index: number, verb: string, needsSource: boolean): boolean {
  const key = keyAt(tokens, index);
  const before = keyAt(tokens, index - 1);
  const next = keyAt(tokens, index + 1);
  // WITH starts a statement only where it names a CTE.
  if (key === "with") return verb === "create" || !startsCte(tokens, index + 1);
  if (
    before === "." ||
    key === "replace" ||
    key === "comment" ||
    key === "call" ||
    key === "perform" ||
    (key === "update" && next === "(")
  )
    return true;
  if (before === "bulk" || (key === "merge" && next === "join")) return true;
  if (before === "as") return (verb === "view" || verb === "create") && key === "select";
  if (key === "set")
    return (
      (verb === "update" && needsSource) ||
      verb === "merge" ||
      verb === "alter" ||
      before === "delete" ||
      before === "update"
    );
  if (key === "fetch") return before === "rows" || before === "row";
  if (key === "if") return verb === "drop" && next === "exists" && keyAt(tokens, index + 2) !== "(";
  if (verb === "alter" && (key === "drop" || key === "alter") && /^(column|constraint)$/.test(next)) return true;
  return (
    (GOES_ON.has(before) && verb !== "declare" && !(verb === "set" && before === "on")) ||
    (verb === "with" && QUERY_VERBS.has(key)) ||
    (verb === "insert" && needsSource)
  );
}

/** T-SQL needs no semicolons: a statement ends where a keyword starts another. */
export function splitBatch(tokens: Tokens): Tokens[] {
  const statements: Tokens[] = [];
  let start = 0;
  let verb = keyAt(tokens, 0);
  let needsSource = true;
  let cases = 0;
  for (const [index, { key }] of tokens.entries()) {
    if (key === "case") cases++;
    if (cases > 0 || index === 0) {
      if (key === "end" && cases > 0) cases--;
      continue;
    }
    const mayStart = STARTERS.has(key) || TSQL_CONTROL.has(key);
    if (verb === "create" && /^(proc|procedure|function|trigger)$/.test(key)) verb = "routine";
    if (mayStart && !continuesStatement(tokens, index, verb, needsSource)) {
      statements.push(tokens.slice(start, index));
      [start, verb, needsSource] = [index, key, true];
    } else if ((verb === "with" && QUERY_VERBS.has(key)) || (key === "with" && keyAt(tokens, index - 1) === "as")) {
      verb = key;
    } else if (mayStart || key === "values") {
      needsSource &&= key === "with";
    }
  }
  return [...statements, tokens.slice(start)];
}
