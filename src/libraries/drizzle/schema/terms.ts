import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import type { Call, Entry, Value } from "../../../typescript/values/value.ts";
import { closedWorld } from "../../../typescript/values/world.ts";
import { isFrom } from "../../library.ts";

const MAX_STEPS = 100;

/** A name, and its arguments if it is called. The name is empty where the result of a call is called. */
export interface Step {
  readonly name: string;
  readonly args: readonly Value[];
  readonly call?: Call;
}

/** How a value is reached from one of Drizzle's modules: `pgSchema("a").table("b")` takes two steps. */
interface Term {
  readonly from: string;
  readonly steps: readonly Step[];
}

/** A schema has one shape, so a condition that its constants do not decide leaves a value unknown. */
export function settle(value: Value, evaluator: Evaluator): Value {
  const reduced = evaluator.reduce(value);
  return reduced.kind === "choice" ? closedWorld(evaluator).settle(reduced) : reduced;
}

export function entriesOf(value: Value | undefined, evaluator: Evaluator): Entry[] {
  return value ? closedWorld(evaluator).entriesOf(value) : [];
}

export function itemsOf(list: Value | undefined, evaluator: Evaluator): Value[] {
  return entriesOf(list, evaluator).map(({ value }) => value);
}

export function termOf(written: Value | undefined, evaluator: Evaluator, depth = 0): Term | undefined {
  const value = written && depth < MAX_STEPS ? settle(written, evaluator) : undefined;
  if (value?.kind === "import" && isFrom(value.from, ["drizzle-orm"]))
    return { from: value.from, steps: /^(\*|default)$/.test(value.name) ? [] : [{ name: value.name, args: [] }] };
  if (value?.kind === "member" && typeof value.key === "string") {
    const outer = termOf(value.object, evaluator, depth + 1);
    return outer && { ...outer, steps: [...outer.steps, { name: value.key, args: [] }] };
  }
  if (value?.kind !== "call") return undefined;
  const outer = termOf(value.callee, evaluator, depth + 1);
  const last = outer?.steps.at(-1);
  if (!outer || !last) return undefined;
  const args = value.args.flatMap((each) => (each.isSpread ? itemsOf(each.value, evaluator) : each.value));
  const before = last.call ? outer.steps : outer.steps.slice(0, -1);
  return { ...outer, steps: [...before, { name: last.call ? "" : last.name, args, call: value }] };
}

/** What a callback returns. Any other value stands for itself. */
export function resultOf(callback: Value, args: readonly Value[], evaluator: Evaluator): Value {
  const value = settle(callback, evaluator);
  return value.kind === "function" ? settle(evaluator.call(value, args), evaluator) : value;
}

/** What Drizzle hands to a callback, as a module, so that its members are read like imports. */
export function builderFor({ node, module }: Value, from = "drizzle-orm"): Value {
  return { kind: "import", from, name: "*", node, module };
}
