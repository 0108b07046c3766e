import type { HoleRole, Span } from "../ast.ts";

/** Stands in SQL text for a `${…}` whose value is not known. */
export const HOLE = "\uFFFC";

export interface Hole {
  /** The text of the expression. */
  readonly name: string;
  /** Even in a value's place, it may be SQL that names a column. */
  readonly mayBeColumn: boolean;
  /** What it stands for. Only the host language's reader knows what this is. */
  readonly value?: object;
}

export type TokenKind = "word" | "quoted" | "string" | "number" | "param" | "hole" | "symbol" | "group" | "invalid";

export interface Token extends Span {
  readonly kind: TokenKind;
  /** A name or string without its quotes; for an invalid token, what is wrong. */
  readonly text: string;
  /** A word in lower case, a symbol, or a group's opening bracket. Empty otherwise, so a quoted name is no keyword. */
  readonly key: string;
  /** What a group's brackets hold. */
  readonly inner?: readonly Token[];
  readonly quote?: string;
  /** Set on a hole that may be more than a value, and on a name that is made at run time. */
  readonly role?: HoleRole;
  /** Put in to satisfy a grammar where the statement has nothing: a missing ON, or a multi-table UPDATE's target. */
  readonly absent?: true;
  /** An `=` or `<>` that stands for an operator which takes null for a value. */
  readonly isNullSafe?: true;
  /** A word of a view as the server printed it for a dump, and not as its author wrote it. */
  readonly isDumped?: true;
}

export type Tokens = readonly Token[];

export function words(list: string): ReadonlySet<string> {
  return new Set(list.trim().split(/\s+/));
}

export function keyAt(tokens: Tokens, index: number): string {
  return tokens[index]?.key ?? "";
}

/** Whether the tokens from `index` on are these keywords or symbols. */
export function follows(tokens: Tokens, index: number, ...keys: string[]): boolean {
  return keys.every((key, offset) => keyAt(tokens, index + offset) === key);
}

/** The index of the first token from `from` on with one of the keys, or the length if there is none. */
export function seek(tokens: Tokens, keys: string | ReadonlySet<string>, from = 0): number {
  for (let index = from; index < tokens.length; index++) {
    const key = keyAt(tokens, index);
    if ((typeof keys === "string" ? key === keys : keys.has(key)) && keyAt(tokens, index - 1) !== ".") return index;
  }
  return tokens.length;
}

export function splitAt(tokens: Tokens, separator: string): Tokens[] {
  const parts: Token[][] = [[]];
  for (const token of tokens) {
    if (token.key === separator) parts.push([]);
    else parts.at(-1)?.push(token);
  }
  return parts;
}

export function isName(token: Token | undefined): boolean {
  return token?.kind === "word" || token?.kind === "quoted";
}

export function spanOf(tokens: Tokens): Span {
  return { start: tokens[0]?.start ?? 0, end: tokens.at(-1)?.end ?? 0 };
}

/** Keywords, symbols and numbers that the statement lacks, placed at `at`. */
export function made(text: string, at: Span): Token[] {
  return text.split(" ").map((key) => {
    const kind = /^[a-z]/.test(key) ? "word" : /^\d/.test(key) ? "number" : "symbol";
    return { kind, text: key, key: kind === "number" ? "" : key, start: at.start, end: at.end };
  });
}

export function nullSafe(operator: "=" | "<>", at: Span): Token {
  return { kind: "symbol", text: operator, key: operator, isNullSafe: true, start: at.start, end: at.end };
}

export function bracketed(inner: Tokens, at: Span = spanOf(inner)): Token {
  return { kind: "group", text: "(", key: "(", inner, start: at.start, end: at.end };
}

export function asName(token: Token): Token {
  return { ...token, kind: "quoted", key: "" };
}

export function absent(kind: "param" | "quoted", at: Span): Token {
  return { kind, text: "_", key: "", absent: true, start: at.end, end: at.end };
}
