import type { Snippet } from "../source/snippet.ts";

/** A word that may be in quotes, and the dot that makes it a qualifier. */
const WORD = /"?(\w+)"?(\.(?=["\w]))?/g;
/** No word of a sentence has an underscore or an inner capital. */
const ONLY_A_NAME = /_|\B[A-Z][a-z]/;

/** A message about a builder's SQL, with its tables and columns called what the code calls them. */
export function inCodeNames(message: string, { codeNames }: Snippet): string {
  if (!codeNames) return message;
  const text = message.replaceAll("`", "");
  return text.replace(WORD, (whole: string, word: string, dot: string | undefined, at: number) => {
    const name = codeNames.get(word.toLowerCase() + (dot ?? ""));
    if (name === undefined) return whole;
    if (dot) return `${name}.`;
    return text[at - 1] === "." || ONLY_A_NAME.test(word) ? name : whole;
  });
}
