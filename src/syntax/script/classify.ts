import type { Span } from "../ast.ts";
import { readGrant, readRoutineAccess } from "../ddl/access.ts";
import { readRenames } from "../ddl/alter.ts";
import type { SchemaChange } from "../ddl/changes.ts";
import { readProcedureCalls } from "../ddl/procedures.ts";
import { DynamicName, Reader } from "../ddl/reader.ts";
import { readSetting } from "../ddl/settings.ts";
import { nest } from "../lexer/brackets.ts";
import { QUERY_VERBS, startsQuery } from "../lexer/keywords.ts";
import { follows, keyAt, seek, spanOf, splitAt, words, type Tokens } from "../lexer/token.ts";
import { changesOf, type Statement, type TransactionControl } from "../statement.ts";
import { Unreadable } from "../unreadable.ts";
import { readDefinition, routineIn } from "./definitions.ts";
import { executedTexts, writtenExpression } from "./executed-text.ts";
import { executedTokens } from "./executed-tokens.ts";
import { statementsInBody, subqueriesIn } from "./procedural.ts";
import { definition, query, unread, type Reading } from "./reading.ts";
import { readRoutine } from "./routine.ts";
import { splitScript } from "./split.ts";

const OTHER_VERBS = words(`
  abort analyze analyse assert attach backup begin break bulk cache call change check checkpoint checksum close cluster
  comment commit connect continue copy dbcc deallocate declare deny desc describe detach disable discard do else elsif
  enable end exec execute exit export fetch flush get goto grant handler help if import install kill leave list listen
  load lock loop ls move notify open optimize pragma prepare print purge put quit raise raiserror reassign reconfigure
  refresh reindex release remove rename repair reset restore return revert revoke rollback save savepoint security set
  setuser show shutdown signal start stop throw truncate undrop uninstall unlisten unload unlock unset use vacuum
  waitfor while xa case define elseif exception for foreach iterate let repeat resignal rm until when`);
const BLOCKS = words("begin if else elseif elsif for while loop repeat exception case when");
const WRAPPERS = words("explain describe desc prepare declare");

/** The statements that one script statement holds: itself, or those in its body. Never throws. */
export function classify(tokens: Tokens, reading: Reading): Statement[] {
  try {
    return readStatement(tokens, reading);
  } catch (error) {
    return [unread(error, spanOf(tokens))];
  }
}

function each(statements: readonly Tokens[], span: Span, reading: Reading): Statement[] {
  return statements.length > 0 ? statements.flatMap((tokens) => classify(tokens, reading)) : definition([], span);
}

/** Gives a routine's changes to its first statement, so that the count of statements stays as it is. */
function withChanges(statements: Statement[], changes: readonly SchemaChange[]): Statement[] {
  const [first, ...rest] = statements;
  if (!first || changes.length === 0) return statements;
  return "changes" in first
    ? [{ ...first, changes }, ...rest]
    : [...definition(changes, { start: first.start, end: first.end }), ...rest];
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
  if (verb === "create" || verb === "alter" || verb === "drop") {
    const kind = routineIn(tokens);
    if (kind === undefined) return readDefinition(tokens, reading);
    return withChanges(routine(tokens, kind, reading), readRoutineAccess(reading.text.slice(span.start, span.end)));
  }
  if (follows(tokens, 0, "rename", "table")) return definition(readRenames(new Reader(tokens, 2)), span);
  if (verb === "grant" || verb === "revoke") return definition(readGrant(tokens), span);
  const setting = /^(use|set|reset)$/.test(verb) ? readSetting(tokens, reading.dialect) : [];
  if (setting.length > 0) return definition(setting, span);
  if (verb === "do" && tokens.some(({ kind }) => kind === "string")) return routine(tokens, 0, reading);
  if (verb === "execute" && reading.routine) return dynamicSql(tokens, reading);
  if (verb === "prepare" && keyAt(tokens, 2) === "from") return dynamicSql(tokens, reading);
  if (verb === "exec" || verb === "execute") {
    const isDynamic = /^(\(|immediate)$/.test(keyAt(tokens, 1)) || seek(tokens, "sp_executesql") < tokens.length;
    return isDynamic ? dynamicSql(tokens, reading) : definition(readProcedureCalls(tokens), span);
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

/** A key's place in text that was put together is no place in the script. */
function withoutSpan(change: SchemaChange): SchemaChange {
  if (change.action !== "add-constraint" || change.constraint.kind === "foreign") return change;
  return { ...change, constraint: { ...change.constraint, span: undefined } };
}

function changesIn(text: string, dialect: Reading["dialect"]): SchemaChange[] {
  return [...splitScript(text, { dialect })].flatMap((flat) => {
    try {
      return classify(nest(flat), { dialect, text, definitionsOnly: true }).flatMap(changesOf);
    } catch (error) {
      if (error instanceof Unreadable) return [];
      throw error;
    }
  });
}

/** The statements that an EXECUTE runs, if its literals show them all. A routine's variables are not in scope there. */
function executedStatements(tokens: Tokens, { text, dialect, block = [] }: Reading): Statement[] | undefined {
  try {
    const executed = nest(executedTokens(writtenExpression(tokens, block), text, dialect));
    const pieces = splitAt(executed, ";").filter((piece) => piece.length > 0);
    // A verb and a hole show nothing of a statement, and a routine's body has no place of its own in the script.
    const isOpaque = (piece: Tokens): boolean =>
      piece.slice(1).every(({ kind }) => kind === "hole") || routineIn(piece) !== undefined || keyAt(piece, 0) === "do";
    if (pieces.some(isOpaque)) return undefined;
    const statements = pieces.flatMap((piece) => classify(piece, { text, dialect }));
    return statements.some(({ kind }) => kind === "unread") ? undefined : statements;
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

/** Text that is run with EXECUTE. What it shows of a change to the schema counts, even if it cannot be analysed. */
function dynamicSql(tokens: Tokens, reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const texts = executedTexts(tokens, reading.block ?? []);
  const changes = texts.flatMap((text) => changesIn(text, reading.dialect)).map(withoutSpan);
  const statements = reading.definitionsOnly ? undefined : executedStatements(tokens, reading);
  if (!statements) return [unread(new DynamicName("its text is made at run time"), span, changes)];
  // A finding on a change is placed at the EXECUTE, since the change may come from any of its variables.
  const place = changes.length > 0 ? span : {};
  const queries = statements.flatMap((each) => (each.kind === "query" ? [{ ...each, ...place, changes: [] }] : []));
  return queries.length > 0 ? withChanges(queries, changes) : definition(changes, span);
}

function routine(tokens: Tokens, kind: number, reading: Reading): Statement[] {
  const span = spanOf(tokens);
  const runsNow = keyAt(tokens, 0) === "do";
  if (reading.dialect === "transactsql" || (reading.definitionsOnly && !runsNow))
    return each(reading.definitionsOnly ? [] : subqueriesIn(tokens), span, reading);
  const body = readRoutine(tokens, kind, reading.text, reading);
  const statements = each(body.statements, span, {
    ...reading,
    routine: body.routine,
    block: body.tokens,
  });
  // A function's DDL runs when it is called, which is not now.
  return runsNow
    ? statements
    : statements.map((statement) => ("changes" in statement ? { ...statement, changes: [] } : statement));
}
