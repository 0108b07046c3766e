import { follows, isName, keyAt, seek, splitAt, words, type Tokens } from "../lexer/token.ts";

/** The expression that each of a routine's variables holds. */
export type Variables = ReadonlyMap<string, Tokens>;

const BEFORE_STATEMENT = words("declare begin loop then else");

/** The variable that a statement or declaration sets, and its new value. */
function assignmentIn(piece: Tokens): [string, Tokens] | undefined {
  const sign = seek(piece, ":=");
  const statement = piece.slice(piece.slice(0, sign).findLastIndex(({ key }) => BEFORE_STATEMENT.has(key)) + 1);
  if (sign < piece.length) return [keyAt(statement, 0), piece.slice(sign + 1)];
  return keyAt(statement, 1) === "=" ? [keyAt(statement, 0), statement.slice(2)] : undefined;
}

/** The variables that INTO or FOR fills from a query. */
function filledByQueries(body: Tokens): string[] {
  return body.flatMap(({ key }, index) => {
    if (key !== "into" && key !== "for") return [];
    const first = index + (keyAt(body, index + 1) === "strict" ? 2 : 1);
    let last = first;
    while (keyAt(body, last + 1) === ",") last += 2;
    return body
      .slice(first, last + 1)
      .filter(isName)
      .map((name) => name.key);
  });
}

/** The variables that are given a value in only one place. */
function constantsOf(body: Tokens): Variables {
  const assignments = splitAt(body, ";")
    .map(assignmentIn)
    .filter((each) => each !== undefined);
  const constants = new Map<string, Tokens>();
  const varying = new Set(filledByQueries(body));
  for (const [name, value] of assignments) {
    if (constants.has(name)) varying.add(name);
    constants.set(name, value);
  }
  for (const name of varying) constants.delete(name);
  return constants;
}

/** The indexes of the FOREACH of each loop that is open at an offset. Other loops are undefined. */
function loopsAround(body: Tokens, offset: number): (number | undefined)[] {
  const open: (number | undefined)[] = [];
  let head: number | undefined;
  for (const [index, { key, start }] of body.entries()) {
    if (start >= offset) break;
    if (key === "foreach") head = index;
    if (key !== "loop") continue;
    if (keyAt(body, index - 1) === "end") open.pop();
    else open.push(head);
    head = undefined;
  }
  return open;
}

/** What the variables hold at an offset: once for each turn of the innermost FOREACH, if its array is written out. */
export function variablesAt(body: Tokens, offset: number): Variables[] {
  const constants = constantsOf(body);
  const head = loopsAround(body, offset).findLast((each) => each !== undefined);
  if (head === undefined) return [constants];
  const name = keyAt(body, head + 1);
  const array = constants.get(keyAt(body, head + 4)) ?? body.slice(head + 4, head + 6);
  const members = follows(array, 0, "array", "[") ? splitAt(array[1]?.inner ?? [], ",") : [[]];
  return members.map((member) => new Map(constants).set(name, member));
}
