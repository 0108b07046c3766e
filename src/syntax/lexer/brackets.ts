import { LIMITS, pastLimit, Unreadable } from "../unreadable.ts";
import type { Token, Tokens } from "./token.ts";

/** Folds each pair of brackets into one group token, so that later steps see one level at a time. */
export function nest(tokens: Tokens): Tokens {
  const open: { readonly bracket: Token; readonly outer: Token[] }[] = [];
  let level: Token[] = [];
  for (const token of tokens) {
    if (token.kind === "invalid") throw new Unreadable(token.text, token);
    if (token.key === "(" || token.key === "[") {
      if (open.length === LIMITS.bracketDepth) throw pastLimit("nested brackets", LIMITS.bracketDepth, token);
      open.push({ bracket: token, outer: level });
      level = [];
    } else if (token.key === ")" || token.key === "]") {
      const top = open.pop();
      if (top?.bracket.key !== (token.key === ")" ? "(" : "["))
        throw new Unreadable(`this ${token.key} closes nothing`, token);
      const { key, start } = top.bracket;
      top.outer.push({ kind: "group", text: key, key, start, end: token.end, inner: level });
      level = top.outer;
    } else {
      level.push(token);
    }
  }
  const unclosed = open.pop()?.bracket;
  if (unclosed) throw new Unreadable(`this ${unclosed.key} is never closed`, unclosed);
  return level;
}
