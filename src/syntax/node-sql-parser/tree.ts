/** A node of node-sql-parser. Its shape differs between grammars, so every field is checked where it is read. */
export type Raw = Readonly<Record<string, unknown>>;

export function isRaw(value: unknown): value is Raw {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function field(value: unknown, ...path: string[]): unknown {
  return path.reduce((at, key) => (isRaw(at) ? at[key] : undefined), value);
}

export function listOf(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  if (field(value, "type") === "expr_list") return listOf(field(value, "value"));
  return value === null || value === undefined ? [] : [value];
}

/** The text of a name, which a grammar gives bare or wrapped in one or two nodes. */
export function textOf(value: unknown): string | undefined {
  if (typeof value === "string") return value;
  if (Array.isArray(value)) return textOf(value.at(-1));
  return isRaw(value) ? textOf(value.value ?? value.expr ?? value.column ?? value.name) : undefined;
}
