import type { Remark } from "../../source/snippet.ts";
import type { Span } from "../../syntax/ast.ts";
import { isVerbatim, type Piece } from "../../typescript/variants.ts";

/** SQL in pieces, each with the place in the file that it stands for. */
export type Sql = readonly Piece[];

/** A string is SQL that the reader itself writes, and never a user's text. */
type Part = Sql | string | undefined;

const NOWHERE: Span = { start: -1, end: -1 };

export function made(text: string, { start, end }: Span): Sql {
  return text ? [{ kind: "text", text, start, end, isMade: true }] : [];
}

/** The same SQL with a remark on all of it, in place of any that it had. */
export function remarked(whole: Sql, remark: Remark | undefined): Sql {
  return whole.map((piece) => ({ ...piece, remark }));
}

/** Text between the parts takes the place of the part that it follows. */
export function listOf(parts: readonly (Sql | undefined)[], separator = ", "): Sql {
  const all: Piece[] = [];
  for (const part of parts) {
    const last = all.at(-1);
    if (last && part?.length) all.push(...made(separator, last));
    all.push(...(part ?? []));
  }
  return all;
}

/** A template of SQL. Its own text is placed at the nearest part. */
export function sql(texts: TemplateStringsArray, ...parts: readonly Part[]): Sql {
  const all: Piece[] = [];
  const first = parts.find((part): part is Sql => typeof part === "object" && part.length > 0)?.[0];
  const add = (part: Part = ""): void => {
    for (const piece of typeof part === "string" ? made(part, all.at(-1) ?? first ?? NOWHERE) : part) all.push(piece);
  };
  texts.forEach((text, index) => {
    add(text);
    add(parts[index]);
  });
  return all;
}

function junction(conditions: readonly (Sql | undefined)[], joiner: string): Sql | undefined {
  const given = conditions.filter((each) => !!each?.length);
  return given.length > 1 ? sql`(${listOf(given, joiner)})` : given[0];
}

/** In brackets, where there are several. Undefined where there are none. */
export function allOf(conditions: readonly (Sql | undefined)[]): Sql | undefined {
  return junction(conditions, " AND ");
}

export function anyOf(conditions: readonly (Sql | undefined)[]): Sql | undefined {
  return junction(conditions, " OR ");
}

/** Replaces what a global pattern matches in written text, such as a raw fragment's bindings. Undefined keeps a match. */
export function replaceIn(
  whole: Sql,
  pattern: RegExp,
  replace: (match: RegExpExecArray, at: Span) => Sql | undefined,
): Sql {
  return whole.flatMap((piece): Sql => {
    if (piece.kind !== "text") return [piece];
    const slice = (from: number, to: number): Piece & Span => ({
      ...piece,
      text: piece.text.slice(from, to),
      ...(isVerbatim(piece) ? { start: piece.start + from, end: piece.start + to } : { isMade: true }),
    });
    const all: Piece[] = [];
    let done = 0;
    for (const match of piece.text.matchAll(pattern)) {
      const end = match.index + match[0].length;
      const replacement = replace(match, slice(match.index, end));
      if (!replacement) continue;
      all.push(slice(done, match.index), ...replacement);
      done = end;
    }
    return [...all, slice(done, piece.text.length)].filter((each) => each.kind !== "text" || each.text);
  });
}
