import { lastAtMost } from "../source/line-map.ts";
import type { Remark, Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { HOLE, type Hole } from "../syntax/lexer/token.ts";
import type { Text } from "./escapes.ts";

export interface Unknown extends Span {
  readonly kind: "hole";
  readonly hole: Hole;
}

/** No finding is reported that starts in an unjudged piece. */
export type Piece = (Text | Unknown) & {
  readonly isUnjudged?: boolean;
  readonly isFallback?: boolean;
  readonly foldsRepeats?: boolean;
  readonly remark?: Remark | undefined;
};

/** Whether each of its characters has its own place in the file. */
export function isVerbatim(piece: Piece): boolean {
  return piece.kind === "text" && !piece.isMade && piece.text.length === piece.end - piece.start;
}

function assemble(pieces: readonly Piece[]): Variant {
  let text = "";
  const offsets: number[] = [];
  const holes = new Map<number, Hole>();
  for (const piece of pieces) {
    offsets.push(text.length);
    if (piece.kind === "hole") holes.set(text.length, piece.hole);
    text += piece.kind === "hole" ? HOLE : piece.text;
  }
  const indexAt = (offset: number): number => lastAtMost(offsets.length, (at) => offsets[at] ?? 0, offset);
  const locate = (offset: number, edge: "start" | "end"): number => {
    const index = indexAt(edge === "end" ? offset - 1 : offset);
    const piece = pieces[index];
    if (!piece) return 0;
    return isVerbatim(piece) ? piece.start + offset - (offsets[index] ?? 0) : piece[edge];
  };
  const toFile = (span: Span): Span => {
    const start = locate(span.start, span.start === span.end ? "end" : "start");
    const end = locate(span.end, "end");
    if (end >= start) return { start, end };
    // It ends in a constant that is written further up, so it is cut at the end of the piece that it starts in.
    return { start, end: pieces[indexAt(span.start)]?.end ?? start };
  };
  const parts = pieces.flatMap((piece) =>
    piece.kind === "text" && piece.text.trim() ? `${piece.start} ${piece.text}` : [],
  );
  const isJudged = (offset: number): boolean => !pieces[indexAt(offset)]?.isUnjudged;
  const remarkAt = (offset: number): Remark | undefined => pieces[indexAt(offset)]?.remark;
  return {
    text,
    holes,
    parts,
    isJudged,
    remarkAt,
    toFile,
    isFallback: !!pieces[0]?.isFallback,
    foldsRepeats: !!pieces[0]?.foldsRepeats,
  };
}

/** Each distinct text that these lists of pieces make. */
export function variantsOf(ways: readonly (readonly Piece[])[]): Variant[] {
  const variants = new Map<string, Variant>();
  for (const variant of ways.map(assemble)) {
    const key = [variant.text, ...[...(variant.holes?.values() ?? [])].map((hole) => hole.mayBeColumn)].join();
    const known = variants.get(key);
    if (!known || (known.isFallback && !variant.isFallback)) variants.set(key, variant);
  }
  return [...variants.values()];
}
