import type { Dialect } from "../dialect.ts";
import { nest } from "../lexer/brackets.ts";
import { tokenize } from "../lexer/lexer.ts";
import { isName, keyAt, seek, spanOf, splitAt, words, type Token, type Tokens } from "../lexer/token.ts";
import { Unreadable } from "../unreadable.ts";
import { UNKNOWN_CONDITION, type Index, type IndexCondition, type SchemaChange } from "./changes.ts";
import { isConstant } from "./checks.ts";
import { nameOf, unbracketed, type Reader } from "./reader.ts";

const NOT_COLUMNS = words(`
  and or not is null true false case when then else end in like ilike between any all array as from distinct at
  collate interval asc desc`);
const BEFORE_NON_COLUMNS = words(":: as collate at");
/** The ways to write each simple test, with `_` for the column. */
const TESTS: readonly (readonly [IndexCondition["test"], readonly string[]])[] = [
  ["null", ["_ is null", "_ isnull"]],
  ["not null", ["_ is not null", "_ notnull"]],
  ["false", ["not _", "_ = false", "_ is false", "_ is not true", "_ <> true", "_ != true", "_ = 0"]],
];

/** The names in an expression that may be columns. */
function columnsIn(tokens: Tokens): string[] {
  const names = tokens.flatMap((token, index) => {
    if (token.inner) return columnsIn(token.inner);
    const isCallOrQualifier = keyAt(tokens, index + 1) === "(" || keyAt(tokens, index + 1) === ".";
    const isOther = NOT_COLUMNS.has(token.key) || BEFORE_NON_COLUMNS.has(keyAt(tokens, index - 1));
    return isName(token) && !isCallOrQualifier && !isOther ? [nameOf(token)] : [];
  });
  return [...new Set(names)];
}

/** `lower(email)` and `(a + b)` are expressions. MySQL's `name(10)` is a prefix. */
function isExpression(part: Tokens): boolean {
  const [first, second] = part;
  const isPrefix = second?.inner?.length === 1 && second.inner[0]?.kind === "number";
  return !!first?.inner || (!!second?.inner && !isPrefix) || second?.kind === "symbol";
}

/** The columns of a key or index, from its bracketed list. */
export function readKeyParts(group: Token | undefined): Pick<Index, "columns" | "hasExpressions"> {
  const parts = splitAt(group?.inner ?? [], ",").filter((part) => part.length > 0);
  const columns = [...new Set(parts.flatMap((part) => (isExpression(part) ? columnsIn(part) : [nameOf(part[0])])))];
  return parts.some(isExpression) ? { columns, hasExpressions: true } : { columns };
}

function conditionsOf(written: Tokens): IndexCondition[] {
  const tokens = unbracketed(written);
  const isConjunction = seek(tokens, "and") < tokens.length && seek(tokens, words("or between case")) === tokens.length;
  if (isConjunction) return splitAt(tokens, "and").flatMap(conditionsOf);
  const columns = columnsIn(tokens);
  const unqualified = tokens.filter(({ key }, index) => key !== "." && keyAt(tokens, index + 1) !== ".");
  const form = unqualified
    .map((token) => unbracketed([token]))
    .map(([token, more]) => (!more && nameOf(token) === columns[0] ? "_" : nameOf(more ? undefined : token)))
    .join(" ");
  return [{ columns, test: TESTS.find(([, forms]) => forms.includes(form))?.[0] ?? "other" }];
}

/** A partial index's predicate from the text of its WHERE. Text that cannot be read is a condition on unknown columns. */
export function readIndexPredicate(text: string, dialect?: Dialect): IndexCondition[] {
  try {
    return conditionsOf(nest(tokenize(text, { dialect })));
  } catch (error) {
    if (error instanceof Unreadable) return [UNKNOWN_CONDITION];
    throw error;
  }
}

/** What follows CREATE INDEX. */
export function readIndex(reader: Reader, isUnique: boolean): SchemaChange[] {
  const { tokens } = reader;
  reader.accept("concurrently");
  reader.acceptIfExists();
  const name = reader.key === "on" ? undefined : reader.tableName().name;
  reader.index = seek(tokens, "on", reader.index) + 1;
  reader.accept("only");
  const table = reader.tableName();
  const open = seek(tokens, "(", reader.index);
  const where = seek(tokens, "where", open);
  // T-SQL's options follow the predicate.
  const condition = tokens.slice(where + 1, seek(tokens, words("with on"), where));
  // A unique index on a constant is a key of no columns: it allows one row.
  const allowsOneRow = isUnique && isConstant(tokens.slice(open, open + 1));
  const constraint: Index = {
    kind: isUnique ? "unique" : "index",
    name,
    ...(allowsOneRow ? { columns: [] } : readKeyParts(tokens[open])),
    ...(condition.length > 0 && { predicate: conditionsOf(condition) }),
    span: spanOf(tokens.slice(0, open + 1)),
  };
  return constraint.columns.length > 0 || allowsOneRow ? [{ table, action: "add-constraint", constraint }] : [];
}
