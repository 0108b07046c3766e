import { lastAtMost } from "../source/line-map.ts";
import type { Variant } from "../source/snippet.ts";
import type { Span } from "../syntax/ast.ts";
import { HOLE, type Hole } from "../syntax/lexer/token.ts";
import type { Text } from "./escapes.ts";
import type { Choice, Part, Unknown } from "./evaluate.ts";

/** Four conditions make 16 variants. Any further one is an unknown hole. */
const MAX_CONDITIONS = 4;

function choicesIn(parts: readonly Part[]): Choice[] {
  return parts.flatMap((part) => (part.kind === "choice" ? [part, ...choicesIn(part.yes), ...choicesIn(part.no)] : []));
}

/**
 * The conditions to follow both ways. One that shares an input with an earlier one is left unknown: the two may
 * never disagree, and a variant in which they did would be a statement that cannot occur.
 */
function independentTests(parts: readonly Part[]): string[] {
  const kept: Choice[] = [];
  for (const choice of choicesIn(parts)) {
    const isTied = kept.some(
      ({ test, inputs }) => test === choice.test || inputs.some((input) => choice.inputs.includes(input)),
    );
    if (!isTied && kept.length < MAX_CONDITIONS) kept.push(choice);
  }
  return kept.map(({ test }) => test);
}

function choose(parts: readonly Part[], answers: ReadonlyMap<string, boolean>): (Text | Unknown)[] {
  return parts.flatMap((part) => {
    if (part.kind !== "choice") return [part];
    const answer = answers.get(part.test);
    if (answer !== undefined) return choose(answer ? part.yes : part.no, answers);
    return [
      {
        kind: "hole",
        hole: { name: `${part.test}@${part.start}`, mayBeColumn: true },
        start: part.start,
        end: part.end,
      },
    ];
  });
}

function assemble(pieces: readonly (Text | Unknown)[]): Variant {
  let text = "";
  const offsets: number[] = [];
  const holes = new Map<number, Hole>();
  for (const piece of pieces) {
    offsets.push(text.length);
    if (piece.kind === "hole") holes.set(text.length, piece.hole);
    text += piece.kind === "hole" ? HOLE : piece.text;
  }
  const locate = (offset: number, edge: "start" | "end"): number => {
    const index = lastAtMost(offsets.length, (at) => offsets[at] ?? 0, edge === "end" ? offset - 1 : offset);
    const piece = pieces[index];
    if (!piece) return 0;
    const isVerbatim = piece.kind === "text" && piece.text.length === piece.end - piece.start;
    return isVerbatim ? piece.start + offset - (offsets[index] ?? 0) : piece[edge];
  };
  const toFile = (span: Span): Span => {
    const start = locate(span.start, span.start === span.end ? "end" : "start");
    const end = locate(span.end, "end");
    if (end >= start) return { start, end };
    // It ends in a constant that is written further up, so it is cut at the end of the piece that it starts in.
    return { start, end: pieces[lastAtMost(offsets.length, (at) => offsets[at] ?? 0, span.start)]?.end ?? start };
  };
  return { text, holes, toFile };
}

/** Each distinct text that the parts can make. */
export function variantsOf(parts: readonly Part[]): Variant[] {
  const tests = independentTests(parts);
  const variants = new Map<string, Variant>();
  for (let bits = 0; bits < 2 ** tests.length; bits++) {
    const variant = assemble(choose(parts, new Map(tests.map((test, index) => [test, !(bits & (1 << index))]))));
    if (!variants.has(variant.text)) variants.set(variant.text, variant);
  }
  return [...variants.values()];
}
