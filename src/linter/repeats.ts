import { groupedBy } from "../source/group-by.ts";
import type { Reported } from "./diagnostics.ts";
import type { Place } from "./suppressions.ts";

export function placeOf({ span, origin: { variant, snippet, statement, chunk } }: Reported): Place {
  const host = snippet.hostStart === undefined ? [] : [snippet, { start: snippet.hostStart, end: snippet.end }];
  return { start: variant.toFile(span).start, within: [variant.toFile(statement), variant.toFile(chunk), ...host] };
}

/** Equal for the same rule at the same place. An expression that cannot be read is one fault, wherever its variants fail. */
function faultKey(each: Reported): string {
  const { rule } = each.active;
  const { snippet } = each.origin;
  const isWholeSnippet = rule.on === "unread" && snippet.variants.length > 1;
  return `${rule.id} ${isWholeSnippet ? snippet.start : placeOf(each).start}`;
}

function onePerSeries(reported: readonly Reported[]): Reported[] {
  const inSeries = reported.filter(({ active, origin }) => active.rule.series && origin.snippet.variants.length > 1);
  const groups = groupedBy(inSeries, ({ active, origin: { snippet, variant, statement } }) =>
    [active.rule.series, snippet.start, variant.toFile(statement).start].join(),
  );
  const spare = new Set(inSeries);
  for (const group of groups.values()) {
    const kept = group.find(({ active }) => active.severity === "error") ?? group[0];
    if (kept) spare.delete(kept);
  }
  return reported.filter((each) => !spare.has(each));
}

/** Without the lesser findings whose cause a rule of errors blames too. */
export function withoutEchoes(reported: readonly Reported[], isPedantic: boolean): Reported[] {
  const causeOf = ({ problem: { cause }, origin }: Reported): number | undefined =>
    cause && origin.variant.toFile(cause).start;
  const isMain = ({ active }: Reported): boolean => active.rule.level === "error";
  const shown = reported.filter((each) => isMain(each) && (isPedantic || !each.problem.isDoubtful));
  const blamed = new Set(shown.flatMap((each) => causeOf(each) ?? []));
  return reported.filter((each) => isMain(each) || !blamed.has(causeOf(each) ?? -1));
}

/** A fault that several variants or statements share, through a constant that they both take in, is one finding. */
export function withoutRepeats(reported: readonly Reported[]): Reported[] {
  const firsts = new Map<string, Reported>();
  return onePerSeries(reported).filter((each) => {
    const key = faultKey(each);
    const first = firsts.get(key);
    if (!first) firsts.set(key, each);
    return !first || (first.origin.variant === each.origin.variant && first.problem.message !== each.problem.message);
  });
}
