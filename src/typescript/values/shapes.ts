import type { Node } from "oxc-parser";
import { evaluateIn } from "./classes.ts";
import type { Evaluator } from "./evaluator.ts";
import { methodOf, type Call, type ClassValue, type Value } from "./value.ts";

const MAX_DEPTH = 16;

/** One call in a chain such as `text("name").notNull()`. */
export interface Link {
  /** Empty where the callee is not a method. */
  readonly method: string;
  readonly args: readonly Value[];
  readonly call: Call;
}

export function linkOf(call: Call): Link {
  return { method: methodOf(call), args: call.args.map(({ value }) => value), call };
}

/** The calls that made a value, the first one first, and what the first was made on. A choice ends the chain. */
export function chainOf(value: Value, evaluator: Evaluator): { root: Value; links: Link[] } {
  const links: Link[] = [];
  let root = evaluator.reduce(value);
  while (root.kind === "call") {
    const link = linkOf(root);
    links.unshift(link);
    root = evaluator.reduce(root.callee.kind === "member" ? root.callee.object : root.callee);
    if (!link.method) break;
  }
  return { root, links };
}

interface Properties {
  readonly known: ReadonlyMap<string, Value>;
  /** It may have others. */
  readonly isOpen: boolean;
}

/** An object's properties, as if all of the conditions around them held. */
export function propertiesOf(object: Value | undefined, evaluator: Evaluator): Properties {
  const entries = object ? evaluator.entriesOf(object) : [];
  const known = new Map(entries.flatMap(({ key, value }) => (key === undefined ? [] : [[key, value] as const])));
  return { known, isOpen: entries.some(({ key }) => key === undefined) };
}

/** A value as plain data, with undefined for what is not known. Of a choice it takes the first arm that is known. */
export function dataOf(written: Value | undefined, evaluator: Evaluator, depth = 0): unknown {
  const value = written && depth < MAX_DEPTH ? evaluator.reduce(written) : undefined;
  const inner = (each: Value): unknown => dataOf(each, evaluator, depth + 1);
  switch (value?.kind) {
    case "constant":
      return value.value;
    case "concatenation":
      return evaluator.textOf(value);
    case "choice":
      return inner(value.yes) ?? inner(value.no);
    case "array":
      return evaluator.entriesOf(value).map((entry) => (entry.isSpread ? undefined : inner(entry.value)));
    case "object":
      return Object.fromEntries([...propertiesOf(value, evaluator).known].map(([key, each]) => [key, inner(each)]));
    default:
      return undefined;
  }
}

/** Each string that a value may be, or undefined if it may be one that is not known. A missing value is none. */
export function textsOf(written: Value, evaluator: Evaluator, depth = 0): string[] | undefined {
  const value = evaluator.reduce(written);
  if (value.kind === "constant" && !value.value) return [];
  const text = evaluator.textOf(value);
  if (text !== undefined) return [text];
  if (value.kind !== "choice" || depth > MAX_DEPTH) return undefined;
  const yes = textsOf(value.yes, evaluator, depth + 1);
  const no = yes && textsOf(value.no, evaluator, depth + 1);
  return yes && no && [...yes, ...no];
}

/** The decorators of a class, or of one of its members. */
export function decoratorsOf(owner: ClassValue, evaluator: Evaluator, node: Node = owner.node): Value[] {
  const decorators = "decorators" in node ? (node.decorators ?? []) : [];
  return decorators.map(({ expression }) => evaluateIn(owner, expression, owner, evaluator.trace));
}
