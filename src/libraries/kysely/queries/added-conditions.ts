import type { Span } from "../../../syntax/ast.ts";
import { unwrap } from "../../../typescript/program.ts";
import { linkOf } from "../../../typescript/values/shapes.ts";
import { methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { callsBehind } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { Scene } from "../../builders/reader.ts";
import { CLAUSES } from "./clauses.ts";
import { ENDS, STARTS } from "./sign.ts";

const FILTERS = /^(where|having|on)(Ref)?$/;
const TAKES_CALLBACK = /^\$(if|call)$/;
const GIVES_BUILDER = /^(\$if|\$call|(inner|left|right|full)Join(Lateral)?)$/;
const BUILDER_TYPE = /^(Select|Update|Delete)QueryBuilder(?=<)/;

function isBuilder(value: Value, scene: Scene): boolean {
  const { evaluator } = scene;
  const { root, calls } = callsBehind(value, evaluator);
  const methods = calls.map(methodOf);
  if (methods.some((method) => ENDS.test(method))) return false;
  if (methods.some((method) => STARTS.test(method))) return true;
  if (root.kind !== "parameter") return false;
  if (root.givenTo && GIVES_BUILDER.test(methodOf(root.givenTo))) return isBuilder(root.givenTo, scene);
  // TypeORM has types of the same names, and changes its builders in place.
  const [type = ""] = BUILDER_TYPE.exec(declarationOf(root, evaluator).type) ?? [];
  const declaration = root.module.program.topLevel(type)?.declaration;
  return declaration?.type === "ImportDeclaration" && declaration.source.value === "kysely";
}

/** Whether a function's result has a condition that the builder it was given lacks. */
function addsCondition(result: Value | undefined, given: Value | undefined, { evaluator }: Scene): boolean {
  if (!result || !given) return false;
  const earlier = callsBehind(given, evaluator).calls;
  const { calls } = callsBehind(result, evaluator);
  const methods = calls.filter((call) => !earlier.includes(call)).map(methodOf);
  const goesOnFromIt = earlier[0] ? calls.includes(earlier[0]) : true;
  return goesOnFromIt && methods.some((each) => FILTERS.test(each)) && !methods.some((each) => ENDS.test(each));
}

function isFilter(call: Call, scene: Scene): boolean {
  const { method, args } = linkOf(call);
  const callback = TAKES_CALLBACK.test(method) ? scene.evaluator.invocationOf(args.at(-1)) : undefined;
  return FILTERS.test(method) || addsCondition(callback?.result, callback?.parameters[0], scene);
}

/** From a method's name to the end of its arguments. */
function placeOf({ node }: Call): Span {
  const callee = "callee" in node ? unwrap(node.callee) : node;
  return { start: callee.type === "MemberExpression" ? callee.property.start : node.start, end: node.end };
}

/** Where the conditions of the builder that a call gives are added. A function of the project's stands for its own. */
export function conditionsAddedBy(call: Call, scene: Scene): Span[] {
  const { method, args } = linkOf(call);
  if (!CLAUSES.has(method) && !FILTERS.test(method) && !TAKES_CALLBACK.test(method)) {
    const builder = args.find((each) => /^(call|choice|parameter)$/.test(each.kind) && isBuilder(each, scene));
    return addsCondition(call, builder, scene) ? [call.node] : [];
  }
  // `$call` gives whatever its callback does, which may be to run the query.
  if (!isBuilder(call, scene) || (method === "$call" && !isFilter(call, scene))) return [];
  const { calls } = callsBehind(call, scene.evaluator);
  return calls.filter((each) => each.module === call.module && isFilter(each, scene)).map(placeOf);
}
