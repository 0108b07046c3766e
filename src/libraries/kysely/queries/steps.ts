import type { Value } from "../../../typescript/values/value.ts";
import { chainOf, type Chain, type Step } from "../../builders/chains.ts";
import type { Argument, Reading } from "../../builders/reading.ts";

/** The steps that a callback adds to the builder that it is given. Undefined where they cannot all be told. */
export function stepsIn(callback: Argument | undefined, reading: Reading): readonly Step[] | undefined {
  const invocation = callback && reading.evaluator.invocationOf(reading.settle(callback));
  if (!invocation) return undefined;
  const { root, steps } = stepsOf(invocation.result, reading);
  return root === invocation.parameters[0] ? steps : undefined;
}

/** A `$if` or `$call` that cannot be followed stays, as a step that no table knows. */
function expand(step: Step, reading: Reading): readonly Step[] {
  if (step.method === "$call") return stepsIn(step.args[0], reading) ?? [step];
  if (step.method !== "$if") return [step];
  const [condition, callback] = step.args;
  const holds = condition && reading.world.holds([{ test: condition.value, isTrue: true }]);
  if (holds === undefined) return [step];
  return holds ? (stepsIn(callback, reading) ?? [step]) : [];
}

/** A builder's steps, with those of `$if` and `$call` in their places. */
export function stepsOf(value: Value, reading: Reading): Chain {
  const { root, steps, isOpen } = chainOf(value, reading);
  // What a loop does on only some of its rounds stands as a step that no table knows.
  const unseen = isOpen ? steps.slice(-1).map((step) => ({ ...step, method: "", args: [] })) : [];
  return { root, steps: [...steps.flatMap((step) => expand(step, reading)), ...unseen], isOpen: false };
}
