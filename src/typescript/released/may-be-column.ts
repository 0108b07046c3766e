import type { Node } from "oxc-parser";
import { pathOf, unwrap, type ProgramIndex } from "../program.ts";

/** The drivers' helpers that make a name of their argument. */
export const NAME_HELPERS = /(^|\.)(sql|trx|tx)$|\.(identifier|ref|table|id|escapeId)$/;
const VALUE_HELPERS =
  /\.(join|array|json|jsonb|binary|date|timestamp|interval|literalValue|val|value|lit|literal|param|placeholder|escape|typed|uuid|unnest|stringify|to[A-Z]\w+)$/;
const MAX_DEPTH = 12;

/** What comes from an import or a module-level object may be a column. What a function is given is a value. */
export function mayBeColumn(written: Node, program: ProgramIndex, depth = 0): boolean {
  const node = unwrap(written);
  if (depth > MAX_DEPTH) return false;
  if (node.type === "TaggedTemplateExpression" || node.type === "ArrowFunctionExpression") return true;
  if (node.type === "CallExpression") {
    const name = pathOf(node);
    return (
      NAME_HELPERS.test(name) ||
      name === "require" ||
      (!VALUE_HELPERS.test(name) && mayBeColumn(node.callee, program, depth + 1))
    );
  }
  if (node.type === "MemberExpression") {
    const value = program.constantOf(node);
    if (value) return mayBeColumn(value, program, depth + 1);
    const binding = program.bindingOf(unwrap(node.object));
    return (
      (binding?.isModuleLevel && binding.kind === "variable") ||
      /^this\.(\w+\.)*(fields|columns|table)\./.test(pathOf(node)) ||
      mayBeColumn(node.object, program, depth + 1)
    );
  }
  const binding = program.bindingOf(node);
  if (!binding || binding.kind === "parameter") return false;
  if (binding.kind !== "variable") return true;
  const init = binding.init && unwrap(binding.init);
  // A local `const id = newId()` is a value, while `const { fields } = columnsOf(Users)` holds columns.
  const isLocalResult =
    init?.type === "CallExpression" && !binding.isModuleLevel && depth === 0 && !NAME_HELPERS.test(pathOf(init));
  return !!init && !isLocalResult && mayBeColumn(init, program, depth + 1);
}
