import type { Span } from "../ast.ts";
import type { SchemaChange } from "../ddl/changes.ts";
import { DynamicName } from "../ddl/reader.ts";
import { fillHoles, holesAreValues } from "../fill-holes.ts";
import type { LexOptions } from "../lexer/lexer.ts";
import { type Tokens } from "../lexer/token.ts";
import { parseQuery } from "../parse-query.ts";
import type { QueryStatement, Routine, Statement, UnreadStatement } from "../statement.ts";
import { tooDeep, Unreadable } from "../unreadable.ts";

export interface Reading extends LexOptions {
  readonly text: string;
  /** Leave out the queries that change no schema, without parsing them. */
  readonly definitionsOnly?: boolean;
  readonly routine?: Routine;
  /** The body of the DO block that the statement is in. */
  readonly block?: Tokens;
}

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

export function query(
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

export function definition(changes: readonly SchemaChange[], span: Span): Statement[] {
  return [changes.length > 0 ? { kind: "definition", changes, ...span } : { kind: "other", ...span }];
}
