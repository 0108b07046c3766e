import { readDefaultPrivileges, readPolicy } from "../ddl/access.ts";
import { readAlterIndex, readAlterSchema, readAlterTable, readDrop, readDropSchema } from "../ddl/alter.ts";
import { FORGET, onTable, type Creation, type SchemaChange, type TableName } from "../ddl/changes.ts";
import { readTableBody } from "../ddl/create.ts";
import { readIndex } from "../ddl/indexes.ts";
import { columnsFromQuery } from "../ddl/query-columns.ts";
import { DynamicName, Reader } from "../ddl/reader.ts";
import { readSetting } from "../ddl/settings.ts";
import { isTemporary } from "../ddl/temporary.ts";
import { startsQuery } from "../lexer/keywords.ts";
import { follows, keyAt, made, seek, spanOf, words, type Token, type Tokens } from "../lexer/token.ts";
import type { QueryStatement, Statement } from "../statement.ts";
import { definition, query, unread, type Reading } from "./reading.ts";

const OBJECTS = words(`
  table view index policy function procedure proc trigger rule event type schema database sequence extension role user
  domain server publication subscription aggregate operator cast statistics stage stream task login default text`);
/** After ADD or RENAME. */
const NOT_COLUMNS = words("constraint primary unique foreign check index partition to");
const ROUTINES = words("function procedure proc trigger rule event");

/** The index of the word FUNCTION, TRIGGER or the like, if the statement creates one. */
export function routineIn(tokens: Tokens): number | undefined {
  const kind = seek(tokens, OBJECTS, 1);
  return keyAt(tokens, 0) === "create" && ROUTINES.has(keyAt(tokens, kind)) ? kind : undefined;
}

function mayAddColumns(tokens: Tokens): boolean {
  const addsColumn = ({ key }: Token, index: number): boolean =>
    (key === "add" || key === "rename") && !NOT_COLUMNS.has(keyAt(tokens, index + 1));
  return (
    keyAt(tokens, 0) === "alter" &&
    /^(table|view)$/.test(keyAt(tokens, seek(tokens, OBJECTS, 1))) &&
    tokens.some(addsColumn)
  );
}

/** CREATE, ALTER or DROP. One whose names are made at run time matters only if it may add columns or keys. */
export function readDefinition(tokens: Tokens, reading: Reading): Statement[] {
  try {
    return readNamed(tokens, reading);
  } catch (error) {
    if (!(error instanceof DynamicName)) throw error;
    const has = (keys: string): boolean => seek(tokens, words(keys)) < tokens.length;
    if (mayAddColumns(tokens)) return [unread(error, spanOf(tokens), onTable(undefined, [FORGET]))];
    if (has("security"))
      return definition(onTable(undefined, [{ action: "forget-security", only: "switches" }]), spanOf(tokens));
    if (keyAt(tokens, 0) === "create" ? has("table view unique") : has("unique primary")) throw error;
    return definition([], spanOf(tokens));
  }
}

function readNamed(tokens: Tokens, reading: Reading): Statement[] {
  const kind = seek(tokens, OBJECTS, 1);
  const reader = new Reader(tokens, kind + 1);
  if (keyAt(tokens, kind) === "policy") return policy(tokens, readPolicy(keyAt(tokens, 0), reader), reading);
  const changes = readWithoutQuery(reader, kind, reading);
  return changes ? definition(changes, spanOf(tokens)) : readTableOrView(reader, kind, reading);
}

/** `kind` is the index of the word that says what is defined. Undefined where a table or view is created or altered. */
function readWithoutQuery(reader: Reader, kind: number, { dialect }: Reading): SchemaChange[] | undefined {
  const { tokens } = reader;
  const [verb, object] = [keyAt(tokens, 0), keyAt(tokens, kind)];
  if (object === "default") return readDefaultPrivileges(tokens);
  if (verb === "alter" && /^(system|database|role|user)$/.test(keyAt(tokens, 1))) return readSetting(tokens, dialect);
  if (verb === "drop" && object === "schema") return readDropSchema(reader);
  if (verb === "alter" && object === "schema") return readAlterSchema(reader);
  if (verb === "drop") return /^(table|view|index)$/.test(object) ? readDrop(reader, object === "index") : [];
  if (object === "index")
    return verb === "create" ? readIndex(reader, seek(tokens, "unique") < kind) : readAlterIndex(reader);
  return object === "table" || object === "view" ? undefined : [];
}

function readTableOrView(reader: Reader, kind: number, reading: Reading): Statement[] {
  const { tokens } = reader;
  const span = spanOf(tokens);
  const [verb, object] = [keyAt(tokens, 0), keyAt(tokens, kind)];
  if (follows(tokens, reader.index, "all", "in", "tablespace")) return definition([], span);
  const hasIf = reader.acceptIfExists();
  reader.accept("only");
  const unnamed = verb === "create" ? queryOfUnnamed(reader, object === "view", reading) : undefined;
  if (unnamed) return [unnamed];
  const table = reader.tableName();
  const creation = {
    action: "create",
    ifAbsent: hasIf,
    ...(isTemporary(tokens, table) && { isTemporary: true }),
    ...(keyAt(tokens, kind - 1) === "foreign" && { isForeign: true }),
  } as const;
  try {
    const source = queryStart(tokens, reader.index);
    if (source < tokens.length && (verb === "create" || object === "view"))
      return [fromQuery(reader, source, table, { ...creation, isView: object === "view" }, reading)];
    if (verb !== "alter")
      return definition(onTable(table, [creation, ...readTableBody(reader, reading.dialect)]), span);
    const changes = readAlterTable(reader, table, reading.dialect);
    return definition(hasIf ? changes.map((change) => ({ ...change, ifPresent: true })) : changes, span);
  } catch (error) {
    return [unread(error, span, onTable(table, [FORGET]))];
  }
}

function queryStart(tokens: Tokens, from: number): number {
  const found = tokens.findIndex(
    (token, index) =>
      index >= from &&
      (token.key === "select" ||
        (keyAt(tokens, index - 1) === "as" &&
          (token.kind === "hole" || startsQuery(tokens.slice(index, index + 2).slice(0, token.inner ? 1 : 2))))),
  );
  return found < 0 ? tokens.length : found;
}

function sourceQuery(tokens: Tokens, source: number, isView: boolean, reading: Reading): QueryStatement {
  const options = tokens.findLastIndex(
    ({ key }, index) =>
      index > source && key === "with" && /^(check|cascaded|local|no|data|read)$/.test(keyAt(tokens, index + 1)),
  );
  const written = tokens.slice(source, options < 0 ? undefined : options);
  return query(written, spanOf(tokens), isView ? "view" : "statement", reading);
}

/** A table or view whose name is made at run time adds nothing to the schema, but its query can still be analysed. */
function queryOfUnnamed({ tokens, index }: Reader, isView: boolean, reading: Reading): Statement | undefined {
  const source = queryStart(tokens, index);
  if (reading.definitionsOnly || !startsQuery(tokens.slice(source))) return undefined;
  try {
    new Reader(tokens, index).tableName();
    return undefined;
  } catch (error) {
    if (error instanceof DynamicName) return sourceQuery(tokens, source, isView, reading);
    throw error;
  }
}

function fromQuery(reader: Reader, source: number, table: TableName, creation: Creation, reading: Reading): Statement {
  const statement = sourceQuery(reader.tokens, source, !!creation.isView, reading);
  return { ...statement, changes: onTable(table, columnsFromQuery(statement.query, reader.token, creation)) };
}

function policy(tokens: Tokens, changes: readonly SchemaChange[], reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const first = seek(tokens, "on", 3) + 1;
  const table = tokens.slice(first, keyAt(tokens, first + 1) === "." ? first + 3 : first + 1);
  const conditions = tokens.filter(({ inner }, index) => inner && /^(using|check)$/.test(keyAt(tokens, index - 1)));
  const head = tokens[first - 1];
  if (!head || conditions.length === 0 || reading.definitionsOnly) return definition(changes, span);
  const where = conditions.flatMap((condition, index) => [
    ...made(index === 0 ? "where" : "and", condition),
    condition,
  ]);
  const check = conditions.find((condition) => keyAt(tokens, tokens.indexOf(condition) - 1) === "check");
  try {
    const statement = query([...made("select 1 from", head), ...table, ...where], span, "policy", reading, changes);
    return [{ ...statement, ...(check && { policyCheck: spanOf([check]) }) }];
  } catch (error) {
    return [unread(error, span, changes)];
  }
}
