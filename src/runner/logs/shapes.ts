import type { LogEntry } from "../../source/logs/entry.ts";
import { isMysql, isPostgres, type Dialect } from "../../syntax/dialect.ts";
import { words } from "../../syntax/lexer/token.ts";
import { withoutValues, type Piece } from "../../syntax/without-values.ts";
import { remarksIn, type Remarks } from "./comments.ts";

export const LIMITS = { shapes: 20_000, characters: 20_000_000 };

/** No rule reads these, and they often hold a name that is new each time, so each word is one shape. */
const REACHES_NO_ROWS = words(`
  begin start commit end rollback abort savepoint release xa set reset show use pragma discard deallocate execute fetch
  move close listen unlisten notify lock unlock alter drop rename truncate comment grant revoke vacuum analyze reindex
  refresh checkpoint flush kill call describe desc`);

/** Why entries were not analysed, where that is known before they are parsed. */
export type Obstacle = "cut" | "unclosed" | "body" | "limit";

/** The entries that differ only in values, list lengths or comments. It holds none of their values. */
export interface Shape {
  readonly key: string;
  /** Of its first entry. */
  readonly file: string;
  readonly line: number;
  readonly dialect: Dialect | undefined;
  /** On one line, with a `?` for each value. Empty if there is nothing to lint. */
  readonly sql: string;
  readonly obstacle: Obstacle | undefined;
  /** By offset in `sql`: the 0 or 1 that a `?` was in every entry. */
  readonly digits: Map<number, { readonly piece: number; readonly digit: string }>;
  runs: number;
  milliseconds: number | undefined;
  origin: string | undefined;
  /** Those that every entry has. */
  directives: string;
}

/** One statement of an entry. */
interface Sighting extends Remarks {
  readonly key: string;
  readonly pieces: readonly Piece[];
  readonly obstacle?: Obstacle;
}

const NO_REMARKS: Remarks = { origin: undefined, directives: "" };

function unread(obstacle: Obstacle): Sighting {
  return { key: `\0${obstacle}`, pieces: [], obstacle, ...NO_REMARKS };
}

function sightingOf(pieces: readonly Piece[], remarks: Remarks): Sighting {
  const first = pieces[0]?.key ?? "";
  if (first === "do") return unread("body");
  const isDefinition = first === "create" && !pieces.some(({ key }) => key === "select");
  if (isDefinition || REACHES_NO_ROWS.has(first)) return { key: first, pieces: [], ...NO_REMARKS };
  return { key: pieces.map(({ key }) => key).join(" "), pieces, ...remarks };
}

/** The semicolons in a routine's body end statements that did not run. */
function definesRoutine(pieces: readonly Piece[]): boolean {
  return pieces[0]?.key === "create" && pieces.some(({ key }) => key === "begin");
}

function sightingsIn({ sql, isCut }: LogEntry, dialect: Dialect | undefined): Sighting[] {
  if (isCut) return [unread("cut")];
  const { statements, comments } = withoutValues(sql, dialect);
  if (!statements) return [unread("unclosed")];
  const remarks = comments.length > 0 ? remarksIn(comments.map(({ start, end }) => sql.slice(start, end))) : NO_REMARKS;
  const routineAt = statements.findIndex(definesRoutine);
  const ran = routineAt < 0 ? statements : statements.slice(0, routineAt);
  return [...ran.map((pieces) => sightingOf(pieces, remarks)), ...(routineAt < 0 ? [] : [unread("body")])];
}

/** The server's own wins over the project's, since its quoting decides what is a value. */
function dialectOf({ dialect, sql }: LogEntry, project: Dialect | undefined): Dialect | undefined {
  if (!dialect) return project ?? (sql.includes("`") ? "mysql" : undefined);
  const isSameFamily = [isMysql, isPostgres].some((isOfFamily) => isOfFamily(dialect) && isOfFamily(project));
  return isSameFamily ? project : dialect;
}

function written(pieces: readonly Piece[]): Pick<Shape, "sql" | "digits"> {
  const digits: Shape["digits"] = new Map();
  let end = 0;
  const parts = pieces.map(({ text, hasSpace, digit }, piece) => {
    const part = hasSpace && piece > 0 ? ` ${text}` : text;
    end += part.length;
    if (digit) digits.set(end - 1, { piece, digit });
    return part;
  });
  return { sql: parts.join(""), digits };
}

/** Gathers the entries of any number of logs into shapes, in bounded memory. */
export class Shapes {
  private readonly byKey = new Map<string, Shape>();
  private readonly dialect: Dialect | undefined;
  private readonly limits: typeof LIMITS;
  private characters = 0;
  private last: { sql: string; dialect: Dialect | undefined; sightings: readonly Sighting[] } | undefined;

  constructor(dialect: Dialect | undefined, limits = LIMITS) {
    this.dialect = dialect;
    this.limits = limits;
  }

  /** In the order of their first entries. */
  get all(): Shape[] {
    return [...this.byKey.values()];
  }

  /** Gives the number of statements in the entry. They share its time equally. */
  add(entry: LogEntry, file: string): number {
    const dialect = dialectOf(entry, this.dialect);
    const sightings = this.sightingsOf(entry, dialect);
    for (const sighting of sightings) {
      const shape = this.byKey.get(sighting.key) ?? this.open(sighting, { file, line: entry.line, dialect });
      shape.runs += entry.runs;
      if (entry.milliseconds !== undefined)
        shape.milliseconds = (shape.milliseconds ?? 0) + entry.milliseconds / sightings.length;
      if (shape.obstacle) continue;
      shape.origin ??= sighting.origin;
      if (shape.directives !== sighting.directives) shape.directives = "";
      for (const [offset, { piece, digit }] of shape.digits)
        if (sighting.pieces[piece]?.digit !== digit) shape.digits.delete(offset);
    }
    return sightings.length;
  }

  /** A parse, a bind, an execution and a duration come in a row, each with the same text. */
  private sightingsOf(entry: LogEntry, dialect: Dialect | undefined): readonly Sighting[] {
    const { sql, isCut } = entry;
    if (isCut) return sightingsIn(entry, dialect);
    if (this.last?.sql !== sql || this.last.dialect !== dialect)
      this.last = { sql, dialect, sightings: sightingsIn(entry, dialect) };
    return this.last.sightings;
  }

  private open(seen: Sighting, place: Pick<Shape, "file" | "line" | "dialect">): Shape {
    const isFull = this.byKey.size >= this.limits.shapes || this.characters + seen.key.length > this.limits.characters;
    const { key, pieces, obstacle, directives } = isFull && seen.pieces.length > 0 ? unread("limit") : seen;
    const known = this.byKey.get(key);
    if (known) return known;
    const tally = { runs: 0, milliseconds: undefined, origin: undefined };
    const shape = { key, ...place, ...written(pieces), obstacle, directives, ...tally };
    this.byKey.set(key, shape);
    this.characters += key.length;
    return shape;
  }
}
