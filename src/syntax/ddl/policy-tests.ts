import { keyAt, seek, splitAt, words, type Tokens } from "../lexer/token.ts";
import type { PolicyTest } from "./changes.ts";
import { nameOf, unbracketed } from "./reader.ts";

const COMPOUND = words("case between from where");
/** The narrowest first. */
const BREADTH: readonly PolicyTest[] = ["condition", "signed-in", "true"];
/** In the form that `bare` gives. */
const SIGNED_IN = new Set([
  "auth . uid is not null",
  "auth . role = 'authenticated'",
  "'authenticated' = auth . role",
  "auth . role in 'authenticated'",
  "auth . jwt ->> 'role' = 'authenticated'",
]);
const OWNER = /^(\w+ = auth \. uid|auth \. uid = \w+)$/;

/** A condition without the brackets, quotes, casts and `(SELECT … AS name)` that dumps and tuning put around its parts. */
function bare(tokens: Tokens): string[] {
  const isDressing = (index: number): boolean => /^(::|as)$/.test(keyAt(tokens, index));
  return tokens.flatMap((token, index) => {
    if (token.key === "select" || isDressing(index) || isDressing(index - 1)) return [];
    if (token.inner) return bare(token.inner);
    return token.kind === "string" ? `'${token.text}'` : nameOf(token);
  });
}

function isTrue(tokens: Tokens): boolean {
  const [first, second, third] = tokens;
  const isLiteral = first?.kind === "number" || first?.kind === "string" || first?.key === "true";
  if (tokens.length === 3 && isLiteral && second?.key === "=")
    return first.kind === third?.kind && first.text === third.text;
  const isQuoted = tokens.some(({ kind }) => kind === "quoted");
  return !isQuoted && /^(true|not false)$/.test(bare(tokens).join(" "));
}

/** Which rows a policy's USING lets through. */
export function readUsing(written: Tokens): PolicyTest {
  const tokens = unbracketed(written);
  if (seek(tokens, COMPOUND) < tokens.length) return "condition";
  const [branches, conjuncts] = [splitAt(tokens, "or"), splitAt(tokens, "and")];
  const firstAmong = (order: readonly PolicyTest[], parts: readonly Tokens[]): PolicyTest => {
    const tests = parts.map(readUsing);
    return order.find((test) => tests.includes(test)) ?? "condition";
  };
  if (branches.length > 1) return firstAmong(BREADTH.toReversed(), branches);
  if (conjuncts.length > 1) return firstAmong(BREADTH, conjuncts);
  if (isTrue(tokens)) return "true";
  return SIGNED_IN.has(bare(tokens).join(" ")) ? "signed-in" : "condition";
}

/** Which rows a policy's WITH CHECK lets through. */
export function readCheck(written: Tokens): PolicyTest {
  return OWNER.test(bare(written).join(" ")) ? "owner" : readUsing(written);
}
