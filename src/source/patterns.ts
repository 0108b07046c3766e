/** Matches a whole name that is in one of the lists. White space parts a list's names, and each may be a pattern. */
export function oneOf(...lists: readonly string[]): RegExp {
  return new RegExp(`^(?:${alternatives(...lists)})$`);
}

/** The same names as a part of a pattern. A `$` in one stands for itself. */
export function alternatives(...lists: readonly string[]): string {
  return lists.join(" ").trim().replace(/\s+/g, "|").replaceAll("$", "\\$");
}

/** Matches where any of the patterns does. Their own flags are not kept. */
export function anyPattern(patterns: readonly RegExp[], flags?: string): RegExp {
  return new RegExp(patterns.map(({ source }) => source).join("|"), flags);
}
