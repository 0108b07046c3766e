import type { Span } from "../syntax/ast.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { Hole } from "../syntax/lexer/token.ts";

/** What a builder's reader knows of a part of its SQL, and the text does not show. Each is worked out when asked. */
export interface Remark {
  /** On a condition: the name of a value that may be undefined, in which case the library leaves it out. */
  readonly optionalValue?: () => string | undefined;
  /** On a write's table: the library limits its rows, or the code says or checks how many it reaches. */
  readonly isReachMeant?: () => boolean;
}

/** `replacing` is the other side of `replaced`, for where the lost condition is written in another function. */
export type Loss = "unused" | "replaced" | "replacing" | "loop" | "&&" | "||" | "key" | "ignored";

/** A condition that the code gives a builder, and that is not in its SQL. Its spans are offsets in the file. */
export interface LostCondition extends Span {
  readonly cause: Loss;
  /** What takes its place. */
  readonly by?: Span | undefined;
  /** The variable that a thrown-away builder is made from, where that could be assigned the result. */
  readonly variable?: (Span & { readonly name: string }) | undefined;
}

/** One text that may reach the database. */
export interface Variant {
  readonly text: string;
  readonly holes?: ReadonlyMap<number, Hole>;
  /** Names each run of written text that it is made of. */
  readonly parts?: readonly string[];
  /** A helper makes it where a value is absent, which this caller's may never be. */
  readonly isFallback?: boolean;
  /** The library that runs it makes one object of the rows that a join repeats. */
  readonly foldsRepeats?: boolean;
  /** False for text that a library adds by itself, and that nobody could change. */
  isJudged?(offset: number): boolean;
  remarkAt?(offset: number): Remark | undefined;
  /** From offsets in `text` to offsets in the file. */
  toFile(span: Span): Span;
}

/**
 * Whether it is put inside another statement, whose tables it can then read. `possible` is for SQL that is not seen to
 * be run: its conditions may read an outer row.
 */
export type Nesting = "none" | "possible" | "likely";

/** SQL in a file: all of a `.sql` file, or one expression in TypeScript. */
export interface Snippet extends Span {
  /** One for each way that its conditionals can go. */
  readonly variants: readonly Variant[];
  readonly lostConditions?: readonly LostCondition[];
  /** Where the host language's statement around it starts. */
  readonly hostStart?: number;
  /** The host language's nodes: the expression that gives it, and the calls and strings that it is made of. */
  readonly code?: { readonly expression: Span; readonly parts: ReadonlySet<Span> };
  readonly dialect: Dialect | undefined;
  readonly isEmbedded: boolean;
  /** It is embedded, and is seen to be given to a driver just as it is written. */
  readonly isRunAsWritten?: boolean;
  /** Set where a library's methods build it: what the code calls its columns, and its tables before a dot. */
  readonly codeNames?: ReadonlyMap<string, string>;
  readonly nesting: Nesting;
  /** It may be prose or a fragment, and is a statement only if it parses. */
  readonly isDoubtful: boolean;
  /** The engine that it is written for, if sqllint does not read that engine's SQL. */
  readonly foreignEngine: string | undefined;
  /** Why it cannot be analysed, where that is known before it is parsed. */
  readonly obstacle?: string | undefined;
}

export interface Source {
  readonly snippets: readonly Snippet[];
  /** The host language's comments. */
  readonly comments: readonly Span[];
  /** Why the file was read only in part. */
  readonly notice?: string | undefined;
  /** The snippets as they were read when baseline ids were defined. */
  readonly released?: () => readonly Snippet[];
}

/** A text that is all SQL. */
export function wholeText(text: string, dialect: Dialect | undefined): Snippet {
  return {
    start: 0,
    end: text.length,
    variants: [{ text, toFile: (span) => span }],
    dialect,
    isEmbedded: false,
    nesting: "none",
    isDoubtful: false,
    foreignEngine: undefined,
  };
}
