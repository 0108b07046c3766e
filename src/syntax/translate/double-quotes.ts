import { endsOperand } from "../lexer/keywords.ts";
import { keyAt, words, type Token, type Tokens } from "../lexer/token.ts";

const BEFORE_NAME = words("from join into update set .");

function someDoubleQuoted(tokens: Tokens, test: (level: Tokens, index: number) => boolean): boolean {
  return tokens.some(({ inner, quote }, index) =>
    inner ? someDoubleQuoted(inner, test) : quote === '"' && test(tokens, index),
  );
}

function mustBeName(level: Tokens, index: number): boolean {
  return BEFORE_NAME.has(keyAt(level, index - 1)) || keyAt(level, index + 1) === ".";
}

function asStrings(tokens: Tokens): Tokens {
  return tokens.map((token, index): Token => {
    if (token.inner) return { ...token, inner: asStrings(token.inner) };
    if (token.quote !== '"' || token.role) return token;
    const isAlias = keyAt(tokens, index - 1) === "as" || endsOperand(tokens[index - 1], tokens[index - 2]);
    return isAlias ? token : { ...token, kind: "string" };
  });
}

/**
 * MySQL's `"text"` as the string that it is by default. Undefined if there is none, or if the statement shows that it
 * is written for ANSI_QUOTES.
 */
export function withDoubleQuotedStrings(tokens: Tokens): Tokens | undefined {
  return someDoubleQuoted(tokens, () => true) && !someDoubleQuoted(tokens, mustBeName) ? asStrings(tokens) : undefined;
}
