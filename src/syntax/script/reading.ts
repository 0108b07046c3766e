import type { Span } from "../ast.ts";
import type { SchemaChange } from "../ddl/changes.ts";
import { DynamicName } from "../ddl/reader.ts";
import { fillHoles, holesAreValues } from "../fill-holes.ts";
import type { LexOptions } from "../lexer/lexer.ts";
import { keyAt, type Tokens } from "../lexer/token.ts";
import { parseQuery } from "../parse-query.ts";
import type { QueryStatement, Routine, Statement, UnreadStatement } from "../statement.ts";
import { tooDeep, Unreadable } from "../unreadable.ts";

export interface Reading extends LexOptions {
  readonly text: string;
  /** Leave out the queries that change no schema, without parsing them. */
  readonly definitionsOnly?: boolean;
  readonly routine?: Routine;
  /** The body of the routine or DO block that the statement is in. */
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

const TYPOGRAPHIC_QUOTE = /[‘’“”„]/;

/** The first byte of many a Shift JIS character reads as one too, so it must stand before ASCII or have a partner. */
function openingQuoteOf(word: string): string | undefined {
  const isQuote = /^.\w*$/.test(word) || /[’”“]$/.test(word);
  return isQuote && TYPOGRAPHIC_QUOTE.test(word.charAt(0)) ? word.charAt(0) : undefined;
}

/** A database takes them for letters, which does no harm in an alias and makes a column of what was meant as a string. */
function rejectTypographicQuotes(tokens: Tokens): void {
  for (const [index, token] of tokens.entries()) {
    if (token.inner) rejectTypographicQuotes(token.inner);
    const quote = token.kind === "word" ? openingQuoteOf(token.text) : undefined;
    const isAlias = keyAt(tokens, index - 1) === "as" && /.[’”]$/.test(token.text);
    if (quote && !isAlias) throw new Unreadable(`${quote} is a typographic quote, where SQL needs ' or "`, token);
  }
}

export function query(
  tokens: Tokens,
  span: Span,
  role: QueryStatement["role"],
  reading: Reading,
  changes: readonly SchemaChange[] = [],
): QueryStatement {
  if (TYPOGRAPHIC_QUOTE.test(reading.text.slice(span.start, span.end))) rejectTypographicQuotes(tokens);
  const filled = fillHoles(tokens);
  const hasUnknownText = filled !== tokens && !holesAreValues(tokens, filled);
  return {
    kind: "query",
    query: parseQuery(filled, reading.dialect),
    role,
    routine: reading.routine,
    hasUnknownText,
    isLimited: tokens[1]?.key === "top" || tokens.some(({ key }) => key === "limit"),
    changes,
    start: span.start,
    end: span.end,
  };
}

export function definition(changes: readonly SchemaChange[], span: Span): Statement[] {
  return [changes.length > 0 ? { kind: "definition", changes, ...span } : { kind: "other", ...span }];
}
