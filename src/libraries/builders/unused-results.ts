import type { Node } from "oxc-parser";
import type { LostCondition, Snippet } from "../../source/snippet.ts";
import { isInside } from "../../syntax/span.ts";
import { isWrapper, pathOf, statementAround } from "../../typescript/program.ts";
import type { Module } from "../../typescript/values/module.ts";
import type { BuilderReader, Scene } from "./reader.ts";

const MAX_STEPS = 100_000;

/** Whether nothing takes an expression's value. */
function isThrownAway(node: Node): boolean {
  const { parent } = node;
  if (!parent) return false;
  if (parent.type === "ExpressionStatement") return true;
  if (parent.type === "AwaitExpression" || isWrapper(parent)) return isThrownAway(parent);
  if (parent.type === "LogicalExpression") return parent.right === node && isThrownAway(parent);
  if (parent.type === "ConditionalExpression") return parent.test !== node && isThrownAway(parent);
  return parent.type === "ArrowFunctionExpression" && isLoopBody(parent);
}

function isLoopBody({ parent }: Node): boolean {
  const caller = parent?.type === "CallExpression" ? parent : undefined;
  const method = caller ? pathOf(caller).split(".").at(-1) : undefined;
  return method === "forEach" || (!!caller && method === "map" && caller.parent?.type === "ExpressionStatement");
}

/** The `query` of the statement `query.where(…)`, if it is declared with `let` or `var`. */
function variableOf(call: Node, { program }: Module): LostCondition["variable"] {
  let start = call;
  while (start.type === "CallExpression" && start.callee.type === "MemberExpression") start = start.callee.object;
  const binding = call.parent?.type === "ExpressionStatement" ? program.bindingOf(start) : undefined;
  const declaration = binding?.declaration.parent;
  const isVariable =
    binding?.kind === "variable" && declaration?.type === "VariableDeclaration" && declaration.kind !== "const";
  return isVariable ? { name: binding.name, start: start.start, end: start.end } : undefined;
}

/** The calls that make a builder with a further condition, which nothing takes. They send no SQL, so have no variants. */
export function unusedResults(file: Module, readers: readonly BuilderReader[], scene: Scene): Snippet[] {
  const { evaluator, dialect } = scene;
  const copying = readers.filter((reader) => "conditionsAddedBy" in reader);
  const calls = copying.length > 0 ? [...evaluator.trace.sites] : [];
  return calls.flatMap(([node, { value }]): Snippet[] => {
    if (value.kind !== "call" || value.module !== file || node.type !== "CallExpression" || !isThrownAway(node))
      return [];
    const added = copying.flatMap(
      (reader) => evaluator.within(MAX_STEPS, () => reader.conditionsAddedBy?.(value, scene)) ?? [],
    );
    // Those of its receiver's own past are not lost.
    const own = added.filter((span) => isInside(span, node));
    if (own.length === 0) return [];
    return [
      {
        start: node.start,
        end: node.end,
        hostStart: statementAround(node).start,
        variants: [],
        lostConditions: own.map(({ start, end }) => ({
          start,
          end,
          cause: "unused",
          variable: variableOf(node, file),
        })),
        dialect,
        isEmbedded: true,
        nesting: "none",
        isDoubtful: false,
        foreignEngine: undefined,
      },
    ];
  });
}
