// Control characters, line separators, marks that reorder text, and halves of a surrogate pair.
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u2028\u2029\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/gu;

/** A user's text on one line, where it can steer neither a terminal nor a CI runner, which obeys `##[…]` anywhere. */
export function printable(text: string): string {
  return text
    .replace(UNPRINTABLE, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`)
    .replace(/##(?=(vso)?\[)/g, "#\\u0023");
}

/** For the start of a line, where `::` would begin a workflow command. */
export function printablePath(file: string): string {
  return printable(/^\s*::/.test(file) ? `./${file}` : file);
}

/** JSON in which the same characters are escaped, and so read back unchanged. */
export function printableJson(value: unknown): string {
  return `${JSON.stringify(value, undefined, 2).split("\n").map(printable).join("\n")}\n`;
}
