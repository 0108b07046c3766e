import type { Node } from "oxc-parser";
import type { Snippet } from "../../source/snippet.ts";
import { destinationOf } from "../destination.ts";
import { outermostFunctionOf, pathOf } from "../program.ts";
import { isSqlFunction } from "../recognise.ts";
import type { Evaluator } from "../values/evaluator.ts";
import type { Guard, Value } from "../values/value.ts";
import type { Module } from "../values/module.ts";
import type { Vocabulary } from "../vocabulary.ts";

/** A place where a statement is sent. */
export interface Run {
  readonly node: Node;
  /** The expressions whose value is its rows. */
  readonly results: readonly Node[];
  /** The calls and strings elsewhere that it is made of. */
  readonly parts: ReadonlySet<Node>;
  readonly guard: Guard;
  /** The outermost function around it. */
  readonly home: Node | undefined;
}

/** Each member of what `Promise.all` is given has rows of its own. */
function takesList(call: Node): boolean {
  const isListed = call.type === "CallExpression" && call.arguments[0]?.type === "ArrayExpression";
  return isListed || pathOf(call).startsWith("Promise.");
}

export function runsOf(snippet: Snippet, file: Module, evaluator: Evaluator, vocabulary: Vocabulary): Run[] {
  if (!snippet.code) return [];
  const { expression, parts } = snippet.code as { expression: Node; parts: ReadonlySet<Node> };
  const calls = snippet.codeNames ? [] : destinationOf(expression, file.program, vocabulary).calls;
  const runners = calls.filter(
    (call) => (isSqlFunction(pathOf(call), vocabulary) || call === expression.parent) && !takesList(call),
  );
  return (runners.length > 0 ? runners : [expression]).map((node) => {
    const { value, guard } = evaluator.siteOf(node, file);
    return { node, results: [node, ...callsOf(value)], parts, guard, home: outermostFunctionOf(node) };
  });
}

/** A builder that a variable holds is the last call that was made on it. */
function callsOf(value: Value): Node[] {
  if (value.kind === "choice") return [value.yes, value.no].flatMap((arm) => (arm.kind === "call" ? arm.node : []));
  return value.kind === "call" ? [value.node] : [];
}

function areCasesOfOneSwitch(a: Value, b: Value): boolean {
  if (a === b || a.kind !== "operation" || b.kind !== "operation") return false;
  return a.node.parent?.type === "SwitchCase" && a.node.parent.parent === b.node.parent?.parent;
}

/** Whether two places are on different branches, so that no run of their function passes both. */
export function areExclusive(one: Guard, other: Guard): boolean {
  return one.some((a) =>
    other.some((b) =>
      a.test === b.test ? a.isTrue !== b.isTrue : a.isTrue && b.isTrue && areCasesOfOneSwitch(a.test, b.test),
    ),
  );
}
