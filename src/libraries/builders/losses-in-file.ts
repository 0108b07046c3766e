import type { Node } from "oxc-parser";
import type { LostCondition } from "../../source/snippet.ts";
import type { Span } from "../../syntax/ast.ts";
import { isInside } from "../../syntax/span.ts";
import { homeOf } from "../../typescript/program.ts";
import type { Site } from "../../typescript/values/frame.ts";
import type { Module } from "../../typescript/values/module.ts";
import { beyond } from "../../typescript/values/value.ts";
import type { Lost } from "./lost-conditions.ts";

/** A builder may be run with one condition, and then be given another. */
function hasServed({ calls }: Lost, runs: readonly Site[]): boolean {
  if (!calls) return false;
  const [added, replaced] = calls;
  const isBeforeReplacement = ({ step, guard }: Site): boolean =>
    added === replaced ? beyond(added.guard, guard).length === 0 : step < replaced.step;
  return runs.some((run) => added.step < run.step && isBeforeReplacement(run));
}

function spanIn(file: Module, node: Node | undefined): Span | undefined {
  return node && file.program.has(node) ? { start: node.start, end: node.end } : undefined;
}

/** What all the readings of a query lose, each once and at a place in its file. `runs` are where its builder is run. */
export function lostConditionsOf(lost: readonly Lost[], runs: readonly Site[], file: Module): LostCondition[] {
  const conditions = lost.flatMap((each): LostCondition[] => {
    const [place, by] = [spanIn(file, each.node), spanIn(file, each.by)];
    if (each.isRestored?.() || hasServed(each, runs)) return [];
    // A helper's condition may serve its other callers, so the fault is this caller's.
    const isHelpers = each.cause === "replaced" && !!each.by && !(place && isInside(place, homeOf(each.by)));
    if (isHelpers) return by ? [{ ...by, cause: "replacing", by: place }] : [];
    return place ? [{ ...place, cause: each.cause, by }] : [];
  });
  return [...new Map(conditions.map((each) => [each.start, each])).values()];
}
