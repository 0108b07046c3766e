import { namesIn } from "../../builders/known-names.ts";
import type { Reading } from "../../builders/reading.ts";
import { snakeCase } from "../../letter-case.ts";

/** A name as it is sent. Where the client's settings are not seen, the schema shows that names are rewritten. */
export function sentName(name: string, isMapped: boolean, { catalog, desk }: Reading): string {
  if (!/[a-z\d][A-Z]/.test(name)) return name;
  const [known, snake] = [namesIn(catalog), snakeCase(name)];
  if (known.has(name.toLowerCase()) || !(isMapped || known.has(snake))) return name;
  desk.names.set(snake, name);
  return snake;
}

/** `tasks as t`, taken apart. */
export function splitAlias(text: string): { name: string; alias: string | undefined } {
  const at = text.toLowerCase().indexOf(" as ");
  return at < 0 ? { name: text, alias: undefined } : { name: text.slice(0, at), alias: text.slice(at + 4).trim() };
}
