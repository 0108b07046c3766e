import { LIBRARIES } from "./index.ts";

/** The ways to define `up`: as an export, a property or a method. */
const UP = [
  /\bexport\s+(?:const|let|var|(?:async\s+)?function)\s+up\b/,
  /\bexports\.up\s*=/,
  /(?:^|[{,;}\s])up\s*:\s*(?:async\b|function\b|\([^)]*\)\s*(?::[^=]*)?=>|\w+\s*=>)/,
  /(?:^|[{,;}\s])up\s*\([^)]*\)\s*(?::[^{;]*)?\{/,
  /(?:\bexport|\bexports\s*=)\s*\{[^}]*\bup\b/,
];

export function isMigrationCode(text: string): boolean {
  return /\bup\b/.test(text) && UP.some((form) => form.test(text));
}

/** What a file in TypeScript or JavaScript may give a schema, by a look at its text. */
export function kindOfCode(text: string): "models" | "migration" | undefined {
  if (isMigrationCode(text)) return "migration";
  return LIBRARIES.some(({ schema }) => schema?.models?.areIn(text)) ? "models" : undefined;
}
