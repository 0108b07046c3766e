import type { Evaluator } from "./evaluator.ts";
import type { Value } from "./value.ts";

const MAX_VALUES = 500;

function partsOf(value: Value): readonly Value[] {
  switch (value.kind) {
    case "member":
      return [value.object];
    case "call":
      return [value.callee, ...value.args.map((each) => each.value)];
    case "operation":
      // To test the rows that a query gave is not to test what it was given.
      return value.operator === "await" ? [] : value.operands;
    case "choice":
      return [...value.when.map(({ test }) => test), value.yes, value.no];
    case "object":
    case "array":
      return value.entries.flatMap((each) => (each.handedAs === undefined ? each.value : []));
    case "concatenation":
    case "tagged":
      return value.parts.map((each) => each.value);
    default:
      return [];
  }
}

/** Some values, and all that they are made from. No function is followed. */
export function madeFrom(values: readonly Value[]): Value[] {
  const all = new Set(values);
  for (const value of all) if (all.size < MAX_VALUES) for (const part of partsOf(value)) all.add(part);
  return [...all];
}

/** Whether any of some values is made from this one. */
export function mentions(values: readonly Value[], sought: Value, { identities }: Evaluator): boolean {
  const isSought = (each: Value): boolean => each.kind === sought.kind && identities.of(each) === identities.of(sought);
  return madeFrom(values).some(isSought);
}
