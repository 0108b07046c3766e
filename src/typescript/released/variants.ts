import type { Piece } from "../variants.ts";
import type { Choice, Part } from "./evaluate.ts";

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

function choose(parts: readonly Part[], answers: ReadonlyMap<string, boolean>): Piece[] {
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

/** The pieces of each way that the parts can go. */
export function waysOf(parts: readonly Part[]): Piece[][] {
  const tests = independentTests(parts);
  return Array.from({ length: 2 ** tests.length }, (_, bits) =>
    choose(parts, new Map(tests.map((test, index) => [test, !(bits & (1 << index))]))),
  );
}
