import type { Token, Tokens } from "../lexer/token.ts";

/** How many tokens to take away, and what to put in their place. */
export type Edit = readonly [taken: number, ...put: Token[]];

/** Offers each token to `edit`, with the tokens written so far. A word after a dot is a name, and is not offered. */
export function rewrite(tokens: Tokens, edit: (token: Token, index: number, done: Tokens) => Edit | undefined): Tokens {
  const done: Token[] = [];
  for (let index = 0, token; (token = tokens[index]);) {
    const change = done.at(-1)?.key === "." && token.kind === "word" ? undefined : edit(token, index, done);
    if (change) {
      const [taken, ...put] = change;
      for (const each of put) done.push(each);
      index += taken;
    } else {
      done.push(token);
      index++;
    }
  }
  return done;
}
