import type { Span } from "../ast.ts";
import { readAlterIndex, readAlterTable, readDrop, readRenames } from "../ddl/alter.ts";
import type { SchemaChange, TableName } from "../ddl/changes.ts";
import { columnsFromQuery, on, readIndex, readTableBody } from "../ddl/create.ts";
import { readProcedureCalls } from "../ddl/procedures.ts";
import { DynamicName, Reader } from "../ddl/reader.ts";
import { fillHoles, holesAreValues } from "../fill-holes.ts";
import { QUERY_VERBS, startsQuery } from "../lexer/keywords.ts";
import type { LexOptions } from "../lexer/lexer.ts";
import { follows, keyAt, made, seek, spanOf, words, type Tokens } from "../lexer/token.ts";
import { parseQuery } from "../parse-query.ts";
import type { QueryStatement, Routine, Statement, TransactionControl, UnreadStatement } from "../statement.ts";
import { tooDeep, Unreadable } from "../unreadable.ts";
import { statementsInBody, subqueriesIn } from "./procedural.ts";
import { readRoutine } from "./routine.ts";

export interface Reading extends LexOptions {
  readonly text: string;
  /** Leave out the queries that change no schema, without parsing them. */
  readonly definitionsOnly?: boolean;
  readonly routine?: Routine;
}

const OTHER_VERBS = words(`
  abort analyze analyse assert attach backup begin break bulk cache call change check checkpoint checksum close cluster
  comment commit connect continue copy dbcc deallocate declare deny desc describe detach disable discard do else elsif
  enable end exec execute exit export fetch flush get goto grant handler help if import install kill leave list listen
  load lock loop ls move notify open optimize pragma prepare print purge put quit raise raiserror reassign reconfigure
  refresh reindex release remove rename repair reset restore return revert revoke rollback save savepoint security set
  setuser show shutdown signal start stop throw truncate undrop uninstall unlisten unload unlock unset use vacuum
  waitfor while xa case define elseif exception for foreach iterate let repeat resignal rm until when`);
const OBJECTS = words(`
  table view index policy function procedure proc trigger rule event type schema database sequence extension role user
  domain server publication subscription aggregate operator cast statistics stage stream task login default text`);
const ROUTINES = words("function procedure proc trigger rule event");
const BLOCKS = words("begin if else elseif elsif for while loop repeat exception case when");
const WRAPPERS = words("explain describe desc prepare declare");

export function unread(error: unknown, span: Span, changes: readonly SchemaChange[] = []): UnreadStatement {
  const cause = error instanceof RangeError ? tooDeep() : error;
  const reason =
    cause instanceof Unreadable
      ? cause.message
      : `the parser failed: ${cause instanceof Error ? cause.message : String(cause)}`;
  const at = (cause instanceof Unreadable && cause.at) || span;
  return {
    kind: "unread",
    reason,
    at,
    dynamic: cause instanceof DynamicName,
    changes,
    start: span.start,
    end: span.end,
  };
}

/** The statements that one script statement holds: itself, or those in its body. Never throws. */
export function classify(tokens: Tokens, reading: Reading): Statement[] {
  try {
    return readStatement(tokens, reading);
  } catch (error) {
    return [unread(error, spanOf(tokens))];
  }
}

function query(
  tokens: Tokens,
  span: Span,
  role: QueryStatement["role"],
  reading: Reading,
  changes: readonly SchemaChange[] = [],
): QueryStatement {
  const filled = fillHoles(tokens);
  const hasUnknownText = filled !== tokens && !holesAreValues(tokens, filled);
  return {
    kind: "query",
    query: parseQuery(filled, reading.dialect),
    role,
    routine: reading.routine,
    hasUnknownText,
    changes,
    start: span.start,
    end: span.end,
  };
}

function definition(changes: readonly SchemaChange[], span: Span): Statement[] {
  return [changes.length > 0 ? { kind: "definition", changes, ...span } : { kind: "other", ...span }];
}

function each(statements: readonly Tokens[], span: Span, reading: Reading): Statement[] {
  return statements.length > 0 ? statements.flatMap((tokens) => classify(tokens, reading)) : definition([], span);
}

function transactionAction(tokens: Tokens): TransactionControl["action"] | undefined {
  const [first, second] = [keyAt(tokens, 0), keyAt(tokens, 1)];
  if (first === "xa" || second === "distributed" || (first === "prepare" && second === "transaction"))
    return "two-phase";
  if (first === "begin") return /^(try|catch)$/.test(second) ? undefined : "begin";
  if (first === "start") return second === "transaction" ? "begin" : undefined;
  if (first === "end") return second === "" || second === "transaction" || second === "work" ? "end" : undefined;
  return /^(commit|rollback|abort)$/.test(first) && seek(tokens, "to") === tokens.length ? "end" : undefined;
}

function readStatement(tokens: Tokens, reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const verb = keyAt(tokens, 0);
  const afterHoles = tokens.findIndex(({ kind }) => kind !== "hole");
  if (afterHoles < 0 || tokens[0]?.kind === "param") throw new DynamicName("all of it is made at run time");
  if (startsQuery(tokens.slice(afterHoles)) || afterHoles > 0 || verb === "table" || verb === "(") {
    if (follows(tokens, 0, "update", "statistics")) return definition([], span);
    const changes = verb === "select" ? readProcedureCalls(tokens) : [];
    return reading.definitionsOnly ? definition(changes, span) : [query(tokens, span, "statement", reading, changes)];
  }
  if (verb === "create" || verb === "alter" || verb === "drop") return readDynamicDefinition(tokens, reading);
  if (follows(tokens, 0, "rename", "table")) return definition(readRenames(new Reader(tokens, 2)), span);
  if (verb === "do" && tokens.some(({ kind }) => kind === "string")) return routine(tokens, 0, reading);
  if (verb === "execute" && reading.routine) return [dynamicSql(tokens)];
  if (verb === "exec" || verb === "execute") {
    const isDynamic = keyAt(tokens, 1) === "(" || seek(tokens, "sp_executesql") < tokens.length;
    return isDynamic ? [dynamicSql(tokens)] : definition(readProcedureCalls(tokens), span);
  }
  const isBlock = BLOCKS.has(verb) && seek(tokens, QUERY_VERBS) < tokens.length;
  const action =
    isBlock || (reading.dialect === "transactsql" && tokens.length === 1 && /^(begin|end)$/.test(verb))
      ? undefined
      : transactionAction(tokens);
  if (action) return [{ kind: "transaction", action, ...span }];
  const wrapped = WRAPPERS.has(verb) ? seek(tokens, QUERY_VERBS, verb === "prepare" ? 2 : 0) : tokens.length;
  if (wrapped < tokens.length && verb === "declare")
    return each([tokens.slice(seek(tokens, "for") + 1)].filter(startsQuery), span, reading);
  if (wrapped < tokens.length) return classify(tokens.slice(wrapped), reading);
  if (isBlock && reading.dialect !== "transactsql") return each(statementsInBody(tokens), span, reading);
  const isProcedureCall = reading.dialect === "transactsql" && /^(sp|xp|usp)_/.test(verb);
  if (OTHER_VERBS.has(verb) || isProcedureCall || WRAPPERS.has(verb) || keyAt(tokens, 1) === ":")
    return each(subqueriesIn(tokens), span, reading);
  throw new Unreadable(`no statement starts with "${tokens[0]?.text.slice(0, 40) ?? ""}"`, tokens[0]);
}

/** Text that is run with EXECUTE. If it adds or renames columns, the tables that it may name are no longer known. */
function dynamicSql(tokens: Tokens): Statement {
  const stringsOf = (level: Tokens): string =>
    level.map(({ kind, text, inner }) => (kind === "string" ? text : inner ? stringsOf(inner) : "%")).join("");
  const altered =
    /alter\s+table\s+(?:if\s+exists\s+)?(\S+)\s+(?:add\s+(?!constraint|primary|foreign|unique|check)|rename)/i.exec(
      stringsOf(tokens),
    )?.[1];
  const name = altered?.replaceAll('"', "").split(".").at(-1)?.toLowerCase();
  const changes = name ? on(name.includes("%") ? undefined : { schema: undefined, name }, [{ action: "forget" }]) : [];
  return unread(new DynamicName("its text is made at run time"), spanOf(tokens), changes);
}

function routine(tokens: Tokens, kind: number, reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const runsNow = keyAt(tokens, 0) === "do";
  if (reading.dialect === "transactsql" || (reading.definitionsOnly && !runsNow))
    return each(reading.definitionsOnly ? [] : subqueriesIn(tokens), span, reading);
  const body = readRoutine(tokens, kind, reading.text, reading);
  const statements = each(body.statements, span, { ...reading, routine: body.routine });
  // A function's DDL runs when it is called, which is not now.
  return runsNow
    ? statements
    : statements.map((statement) => ("changes" in statement ? { ...statement, changes: [] } : statement));
}

/** A definition whose names are made at run time matters only if it may add columns or keys. */
function readDynamicDefinition(tokens: Tokens, reading: Reading): Statement[] {
  try {
    return readDefinition(tokens, reading);
  } catch (error) {
    if (!(error instanceof DynamicName)) throw error;
    const has = (keys: string): boolean => seek(tokens, words(keys)) < tokens.length;
    const mayAddColumns = keyAt(tokens, 0) === "alter" && has("add rename") && !has("constraint");
    if (mayAddColumns) return [unread(error, spanOf(tokens), on(undefined, [{ action: "forget" }]))];
    if (keyAt(tokens, 0) === "create" ? has("table view unique") : has("unique primary")) throw error;
    return definition([], spanOf(tokens));
  }
}

function readDefinition(tokens: Tokens, reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const verb = keyAt(tokens, 0);
  const kind = seek(tokens, OBJECTS, 1);
  const object = keyAt(tokens, kind);
  const reader = new Reader(tokens, kind + 1);
  if (verb === "drop")
    return definition(/^(table|view|index)$/.test(object) ? readDrop(reader, object === "index") : [], span);
  if (object === "index")
    return definition(
      verb === "create" ? readIndex(reader, seek(tokens, "unique") < kind) : readAlterIndex(reader),
      span,
    );
  if (object === "policy") return reading.definitionsOnly ? [] : policy(tokens, reading);
  if (ROUTINES.has(object)) return verb === "create" ? routine(tokens, kind, reading) : definition([], span);
  if (object !== "table" && object !== "view") return definition([], span);
  const ifAbsent = reader.acceptIfExists();
  reader.accept("only");
  const table = reader.tableName();
  try {
    const source = queryStart(tokens, reader.index);
    if (source < tokens.length && (verb === "create" || object === "view"))
      return [fromQuery(reader, source, table, object === "view", ifAbsent, reading)];
    return definition(
      verb === "alter"
        ? readAlterTable(reader, table)
        : on(table, [{ action: "create", ifAbsent }, ...readTableBody(reader)]),
      span,
    );
  } catch (error) {
    return [unread(error, span, on(table, [{ action: "forget" }]))];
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

function fromQuery(
  reader: Reader,
  source: number,
  table: TableName,
  isView: boolean,
  ifAbsent: boolean,
  reading: Reading,
): Statement {
  const { tokens } = reader;
  const options = tokens.findLastIndex(
    ({ key }, index) =>
      index > source && key === "with" && /^(check|cascaded|local|no|data|read)$/.test(keyAt(tokens, index + 1)),
  );
  const statement = query(
    tokens.slice(source, options < 0 ? undefined : options),
    spanOf(tokens),
    isView ? "view" : "statement",
    reading,
  );
  return { ...statement, changes: on(table, columnsFromQuery(statement.query, reader.token, isView, ifAbsent)) };
}

function policy(tokens: Tokens, reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const first = seek(tokens, "on", 3) + 1;
  const table = tokens.slice(first, keyAt(tokens, first + 1) === "." ? first + 3 : first + 1);
  const conditions = tokens.filter(({ inner }, index) => inner && /^(using|check)$/.test(keyAt(tokens, index - 1)));
  const head = tokens[first - 1];
  if (!head || conditions.length === 0) return definition([], span);
  const where = conditions.flatMap((condition, index) => [
    ...made(index === 0 ? "where" : "and", condition),
    condition,
  ]);
  return [query([...made("select 1 from", head), ...table, ...where], span, "policy", reading)];
}
