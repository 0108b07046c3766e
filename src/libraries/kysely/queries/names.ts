import type { Node } from "oxc-parser";
import { namesIn } from "../../builders/known-names.ts";
import type { Reading } from "../../builders/reading.ts";
import { sql, type Sql } from "../../builders/sql.ts";

/** The options of CamelCasePlugin that change more than letter case. */
export interface CamelCase {
  readonly underscoreBeforeDigits?: unknown;
  readonly underscoreBetweenUppercaseLetters?: unknown;
}

function inSnakeCase(name: string, options: CamelCase = {}): string {
  const wordStart = options.underscoreBetweenUppercaseLetters ? /(?<=.)\p{Lu}/gu : /(?<=\P{Lu})\p{Lu}/gu;
  const words = name.replace(wordStart, "_$&").toLowerCase();
  return options.underscoreBeforeDigits ? words.replace(/(?<=[^\d_])\d/g, "_$&") : words;
}

function inCamelCase(name: string): string {
  return name.replace(/(?<=.)_(.)/g, (_, first: string) => first.toUpperCase());
}

/** Turns the strings that stand for tables and columns into the names that the database is sent. */
export class Names {
  /** The statement's own WITH names, which no schema holds. */
  readonly ctes = new Set<string>();
  private readonly written = new Set<string>();
  private readonly reading: Reading;
  private readonly camelCase: CamelCase | undefined;
  private readonly schema: string | undefined;

  constructor(reading: Reading, camelCase: CamelCase | undefined, schema: string | undefined) {
    this.reading = reading;
    this.camelCase = camelCase;
    this.schema = schema;
  }

  /** Whether a name was written that the schema has only in snake case, and none that it has only as written. */
  get needCamelCase(): boolean {
    const known = namesIn(this.reading.catalog);
    const telling = [...this.written].filter((name) => known.has(name.toLowerCase()) !== known.has(inSnakeCase(name)));
    return telling.length > 0 && telling.every((name) => known.has(inSnakeCase(name)));
  }

  /** Whether a name was written that the plugin would change, and there is no schema to say if it does. */
  get areInDoubt(): boolean {
    const isCamel = (name: string): boolean => inSnakeCase(name) !== name.toLowerCase();
    return [...this.written].some(isCamel) && this.reading.catalog.all().every((table) => table.isOnlyMentioned);
  }

  private sent(name: string): string {
    this.written.add(name);
    const sent = this.camelCase ? inSnakeCase(name, this.camelCase) : name;
    if (sent !== name) this.reading.desk.names.set(sent, name).set(`${sent}.`, name);
    return sent;
  }

  /** A help may name a column that the query lacks. */
  private speakOf(table: string): void {
    const [name = "", schema = this.schema] = table.split(".").reverse();
    const columns = this.reading.catalog.find({ schema, name })?.columns ?? [];
    for (const column of columns) this.reading.desk.names.set(column.name, inCamelCase(column.name));
  }

  identifier(parts: readonly string[], place: Node): Sql {
    return this.reading.name(
      parts.map((part) => this.sent(part)),
      place,
    );
  }

  /** `tasks.id`, `tasks.*` or `tasks.id as taskId`. */
  reference(text: string, place: Node): Sql {
    const [path = "", alias] = text.split(" as ");
    const name = this.identifier(
      path.split(".").map((part) => part.trim()),
      place,
    );
    return alias === undefined ? name : sql`${name} AS ${this.identifier([alias.trim()], place)}`;
  }

  table(text: string, place: Node): Sql {
    const [name = ""] = text.split(" as ");
    const takesSchema = this.schema !== undefined && !name.includes(".") && !this.ctes.has(name.trim());
    if (this.camelCase) this.speakOf(inSnakeCase(name.trim(), this.camelCase));
    return this.reference(takesSchema ? `${this.schema}.${text}` : text, place);
  }
}
