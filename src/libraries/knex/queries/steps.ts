import { historyOfCallback, type Chain, type Step } from "../../builders/chains.ts";
import type { Argument } from "../../builders/reading.ts";
import { IN_PLACE } from "./methods.ts";
import type { Terms } from "./terms.ts";

/** A history, with what each `modify` does in its place. */
export function withModifiers(chain: Chain, terms: Terms): Chain {
  let { isOpen } = chain;
  const steps = chain.steps.flatMap((step): readonly Step[] => {
    const [callback, ...more] = step.method === "modify" ? step.args : [];
    if (!callback) return [step];
    const inner = terms.nested(() => stepsOfCallback(callback, terms, more));
    isOpen ||= !inner || inner.isOpen;
    return inner?.steps ?? [];
  });
  return { root: chain.root, steps, isOpen };
}

/** Undefined where the function is not seen. */
export function stepsOfCallback(callback: Argument, terms: Terms, more: readonly Argument[] = []): Chain | undefined {
  const values = more.map(({ value }) => value);
  const history = historyOfCallback(callback.value, terms.reading, IN_PLACE, values);
  return history && withModifiers(history, terms);
}
