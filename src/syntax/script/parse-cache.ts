import type { Statement } from "../statement.ts";

/** A copy with every span moved. */
function shifted<T>(value: T, by: number): T {
  if (Array.isArray(value)) return value.map((item: unknown) => shifted(item, by)) as T;
  if (typeof value !== "object" || value === null || value instanceof Set) return value;
  const entries = Object.entries(value).map(([key, child]: [string, unknown]) => [
    key,
    (key === "start" || key === "end") && typeof child === "number" ? child + by : shifted(child, by),
  ]);
  return Object.fromEntries(entries) as T;
}

interface Entry {
  readonly start: number;
  readonly statements: readonly Statement[];
}

function movedTo(start: number, entry: Entry): readonly Statement[] {
  return entry.start === start ? entry.statements : shifted(entry.statements, start - entry.start);
}

/** The statements of one document's last version, so that an edit reparses only those that it changed. */
export class ParseCache {
  /** How many statements were parsed since `nextVersion`. */
  parsed = 0;
  private previous = new Map<string, Entry>();
  private current = new Map<string, Entry>();

  nextVersion(): void {
    this.previous = this.current;
    this.current = new Map();
    this.parsed = 0;
  }

  get(key: string, start: number, parse: () => readonly Statement[]): readonly Statement[] {
    const known = this.current.get(key) ?? this.previous.get(key);
    if (!known) this.parsed++;
    const statements = known ? movedTo(start, known) : parse();
    this.current.set(key, { start, statements });
    return statements;
  }
}
