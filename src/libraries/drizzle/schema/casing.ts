import { capitalised } from "../../letter-case.ts";

/** Drizzle's words are runs of lower case and digits, runs of capitals, and a capital with the lower case after it. */
function wordsOf(key: string): string[] {
  return key.replace(/['’]/g, "").match(/[a-z\d]+|[A-Z]+(?![a-z])|[A-Z][a-z\d]+/g) ?? [];
}

/** The name of a column that is given none, from its key and Drizzle's `casing`. */
export function inCasing(key: string, casing: unknown): string {
  if (casing === "snake_case") return wordsOf(key).join("_").toLowerCase();
  if (casing !== "camelCase") return key;
  const [first = "", ...others] = wordsOf(key);
  return first.toLowerCase() + others.map(capitalised).join("");
}
