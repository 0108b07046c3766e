import { isMysql, type Dialect } from "../dialect.ts";
import { follows, isName, keyAt, seek, spanOf, words, type Token, type Tokens } from "../lexer/token.ts";
import {
  FORGET,
  type ColumnDefinition,
  type Constraint,
  type ForeignKey,
  type Index,
  type TableChange,
} from "./changes.ts";
import { readChecks } from "./checks.ts";
import { readKeyParts } from "./indexes.ts";
import { nameOf, Reader } from "./reader.ts";

const GENERATED = words(
  "default generated identity auto_increment autoincrement serial bigserial smallserial serial4 serial8 as",
);
const SERIAL = /^(small|big)?serial[248]?$/;
const BEFORE_OTHER_KEYS = words("primary unique foreign references constraint collate default . ::");
const UUID = /uuid|uniqueidentifier|^newid$|^newsequentialid$|ulid|cuid|nanoid/;
const TYPE_NAMES = /^(var)?(char|binary)$|^(decimal|numeric|n?varchar|enum|(tiny|small|big)?int)$/;

function mentions(tokens: Tokens, pattern: RegExp): boolean {
  return tokens.some(({ key, inner }) => pattern.test(key) || (!!inner && mentions(inner, pattern)));
}

function foreignKey(name: string | undefined, columns: readonly string[], tokens: Tokens): ForeignKey {
  const reader = new Reader(tokens, seek(tokens, "references") + 1);
  return { kind: "foreign", name, columns, table: reader.tableName(), references: readKeyParts(reader.token).columns };
}

/** A serial or identity column is NOT NULL without saying so. */
function rejectsNull(tokens: Tokens, index: number): boolean {
  if (index === 0 && SERIAL.test(keyAt(tokens, 0))) return true;
  const isInExpression = keyAt(tokens, index - 1) === "is";
  return (
    (follows(tokens, index, "not", "null") && !isInExpression) ||
    /^(identity|auto_increment)$/.test(keyAt(tokens, index))
  );
}

/** The type and default that follow a column's name. */
export function readColumn(name: string, tokens: Tokens): ColumnDefinition {
  const hasDefault = tokens.some(
    ({ key }, index) => GENERATED.has(key) && keyAt(tokens, index + 1) !== "null" && keyAt(tokens, index - 1) !== "set",
  );
  return {
    name,
    type: nameOf(tokens[0]),
    hasDefault,
    isUuid: mentions(tokens.slice(0, seek(tokens, "references")), UUID),
    isNotNull: tokens.some((_, index) => rejectsNull(tokens, index)),
  };
}

export function readColumnConstraints(column: string, tokens: Tokens, dialect: Dialect | undefined): TableChange[] {
  const constraints: Constraint[] = [];
  for (const [index, token] of tokens.entries()) {
    const name = keyAt(tokens, index - 2) === "constraint" ? nameOf(tokens[index - 1]) : undefined;
    const addKey = (kind: Index["kind"], length: number): number =>
      constraints.push({ kind, name, columns: [column], span: spanOf(tokens.slice(index, index + length)) });
    // In MySQL, SERIAL is also UNIQUE, and KEY alone is PRIMARY KEY.
    const isSerial = token.key === "serial" && (index === 0 || follows(tokens, index + 1, "default", "value"));
    const isBareKey = token.key === "key" && index > 0 && !BEFORE_OTHER_KEYS.has(keyAt(tokens, index - 1));
    if (token.key === "references") constraints.push(foreignKey(name, [column], tokens.slice(index)));
    else if (token.key === "unique" || (isSerial && isMysql(dialect))) addKey("unique", 1);
    else if (follows(tokens, index, "primary", "key")) addKey("primary", 2);
    else if (isBareKey) addKey("primary", 1);
  }
  return [
    ...constraints.map((constraint): TableChange => ({ action: "add-constraint", constraint })),
    ...readChecks(tokens),
  ];
}

/** MySQL's `KEY name (a)`, and not a column that is called key. */
function isIndex(tokens: Tokens): boolean {
  const group = tokens[seek(tokens, "(")];
  const isType =
    TYPE_NAMES.test(keyAt(tokens, 1)) ||
    tokens.some(({ key }) => key === "references" || key === "check" || key === "default");
  return !isType && (isName(group?.inner?.[0]) || !!group?.inner?.[0]?.inner);
}

/** A table constraint or index. Undefined if the tokens define a column. */
function readConstraint(element: Tokens): TableChange[] | undefined {
  const isNamed = keyAt(element, 0) === "constraint";
  const hasName = isNamed && !/^(primary|unique|foreign|check)$/.test(keyAt(element, 1));
  const tokens = element.slice(Number(isNamed) + Number(hasName));
  const first = keyAt(tokens, 0);
  const open = seek(tokens, "(");
  const parts = readKeyParts(tokens[open]);
  const { columns } = parts;
  const written = tokens
    .slice(1, open)
    .find(
      (token) =>
        isName(token) && !/^(key|index|clustered|nonclustered|nulls|not|distinct|using|btree|hash)$/.test(token.key),
    );
  const name = hasName ? nameOf(element[1]) : written && nameOf(written);
  const add = (constraint: Constraint): TableChange[] =>
    columns.length > 0 ? [{ action: "add-constraint", constraint }] : [];
  const adopted = nameOf(tokens[seek(tokens, "using") + 2]);
  if (open === tokens.length && follows(tokens, seek(tokens, "using"), "using", "index"))
    return [
      {
        action: "rename-constraint",
        name: adopted,
        to: hasName ? nameOf(element[1]) : adopted,
        isPrimary: first === "primary",
      },
    ];
  if (follows(tokens, 0, "not", "null"))
    return [{ action: "alter-column", name: nameOf(tokens[2]), to: { isNotNull: true } }];
  if (first === "foreign") return add(foreignKey(name, columns, tokens));
  if (first === "primary" || first === "unique")
    return add({ kind: first, name, ...parts, span: spanOf(tokens.slice(0, open + 1)) });
  if (/^(key|index|fulltext|spatial)$/.test(first) && isIndex(tokens)) return add({ kind: "index", name, ...parts });
  if (first === "default" && keyAt(tokens, tokens.length - 2) === "for")
    return [{ action: "alter-column", name: nameOf(tokens.at(-1)), to: { hasDefault: true } }];
  const isCheck =
    first === "check" || (first === "exclude" && open < tokens.length) || follows(tokens, 0, "period", "for");
  return isNamed || isCheck ? readChecks(element) : undefined;
}

export function spellingOf(token: Token | undefined): { spelling?: string } {
  if (!token || /^[a-z_][a-z\d_]*$/.test(token.text)) return {};
  return { spelling: token.quote === '"' || /\W/.test(token.text) ? `"${token.text}"` : token.text };
}

/** One member of a CREATE TABLE's list, or what ALTER TABLE adds. */
export function readElement(tokens: Tokens, dialect: Dialect | undefined, isColumn = false): TableChange[] {
  const constraint = isColumn ? undefined : readConstraint(tokens);
  if (constraint) return constraint;
  const reader = new Reader(tokens);
  if (!isColumn && reader.accept("like")) {
    const from = reader.tableName();
    return [
      { action: "copy", from, isChild: false, keys: reader.rest.some(({ key }) => key === "all" || key === "indexes") },
    ];
  }
  const name = reader.name();
  const { rest } = reader;
  // A hole after a column may go on to define more.
  const open: TableChange[] = rest.some(
    ({ kind }, index) => kind === "hole" && index > 0 && keyAt(rest, index - 1) !== "default",
  )
    ? [FORGET]
    : [];
  return [
    { action: "add-column", column: Object.assign(readColumn(name, rest), spellingOf(tokens[0])) },
    ...readColumnConstraints(name, rest, dialect),
    ...open,
  ];
}
