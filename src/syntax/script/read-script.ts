import type { Span } from "../ast.ts";
import type { SchemaChange } from "../ddl/changes.ts";
import { Reader } from "../ddl/reader.ts";
import { readRoutineChanges, type RoutineChange } from "../ddl/routines.ts";
import { searchPath } from "../ddl/settings.ts";
import { TemporaryTables } from "../ddl/temporary.ts";
import { nest } from "../lexer/brackets.ts";
import { startsQuery } from "../lexer/keywords.ts";
import type { LexOptions } from "../lexer/lexer.ts";
import { keyAt, seek, spanOf, type Tokens } from "../lexer/token.ts";
import { isEngineReady, startEngine } from "../libpg-query/engine.ts";
import { changesOf, type Statement } from "../statement.ts";
import { LIMITS, pastLimit, Unreadable } from "../unreadable.ts";
import { classify } from "./classify.ts";
import type { ParseCache } from "./parse-cache.ts";
import { splitBatch } from "./procedural.ts";
import { definition, unread, type Reading } from "./reading.ts";
import { splitScript } from "./split.ts";
import { splitUnterminated } from "./unterminated.ts";

interface ScriptOptions extends LexOptions {
  readonly definitionsOnly?: boolean;
  readonly cache?: ParseCache | undefined;
  /** A reason to count the statements without reading them. */
  readonly skip?: string | undefined;
}

/** What lies between two semicolons or delimiters. A routine gives one statement for each in its body. */
export interface Chunk extends Span {
  readonly statements: readonly Statement[];
  readonly routines?: readonly RoutineChange[];
}

/** A definition that cannot even be bracketed still says which table is no longer known. */
function forgetting(tokens: Tokens): SchemaChange[] {
  const table = seek(tokens.slice(0, 6), "table");
  if (!/^(create|alter)$/.test(keyAt(tokens, 0)) || keyAt(tokens, table) !== "table") return [];
  const reader = new Reader(tokens, table + 1);
  reader.acceptIfExists();
  reader.accept("only");
  try {
    return [{ table: reader.tableName(), action: "forget" }];
  } catch {
    return [];
  }
}

/** Tokens that read as one query are one, whatever their lines start with. So is a query that a program sends. */
function statementsIn(tokens: Tokens, reading: Reading): Tokens[] {
  if (reading.holes && startsQuery(tokens)) return [tokens];
  const statements = splitUnterminated(tokens, reading.text);
  if (statements.length === 1) return statements;
  const [whole] = classify(tokens, { ...reading, onComment: undefined });
  return whole?.kind === "query" && whole.start === spanOf(tokens).start ? [tokens] : statements;
}

function readChunk(flat: Tokens, reading: Reading): Statement[] {
  try {
    if (flat.length > LIMITS.tokens) throw pastLimit("tokens in a statement", LIMITS.tokens, flat[0]);
    const tokens = nest(flat);
    const statements = reading.dialect === "transactsql" ? splitBatch(tokens) : statementsIn(tokens, reading);
    return statements.flatMap((each) => classify(each, reading));
  } catch (error) {
    return [unread(error, spanOf(flat), forgetting(flat))];
  }
}

/** Reads a script one statement at a time. A statement that cannot be read hides no other. */
export async function* readScript(text: string, options: ScriptOptions): AsyncGenerator<Chunk> {
  const reading = { ...options, text };
  let hasSearchPath = false;
  const temporary = new TemporaryTables();
  const lasting = (statement: Statement): Statement =>
    "changes" in statement ? { ...statement, changes: temporary.lasting(statement.changes) } : statement;
  for (const tokens of splitScript(text, options)) {
    const { start, end } = spanOf(tokens);
    if (options.skip) {
      yield { start, end, statements: [{ ...unread(new Unreadable(options.skip), { start, end }), dynamic: true }] };
      continue;
    }
    if (!isEngineReady()) await startEngine();
    const read = (): Statement[] => readChunk(tokens, reading);
    // A comment in a routine's body is found only by parsing it.
    const key =
      options.cache &&
      !text.slice(start, end).includes("sqllint-") &&
      JSON.stringify([
        options.dialect,
        text.slice(start, end),
        [...(options.holes?.values() ?? [])].map(({ name, mayBeColumn }) => [name, mayBeColumn]),
      ]);
    const statements = key && options.cache ? options.cache.get(key, start, read) : read();
    hasSearchPath ||= statements.some((each) => changesOf(each).some(({ action }) => action === "search-path"));
    const routines = readRoutineChanges(tokens, options.dialect);
    yield { start, end, statements: options.definitionsOnly ? statements.map(lasting) : statements, routines };
  }
  // A schema's files are replayed one after another, and a search path ends with its own.
  const end = { start: text.length, end: text.length };
  if (hasSearchPath && options.definitionsOnly) yield { ...end, statements: definition([searchPath([])], end) };
}
