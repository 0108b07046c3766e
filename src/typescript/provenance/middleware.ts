import type { Node } from "oxc-parser";
import { isInside } from "../../syntax/span.ts";
import { pathOf, unwrap } from "../program.ts";
import type { Evaluator } from "../values/evaluator.ts";
import { chainOf, linkOf } from "../values/shapes.ts";
import { isCollection, type Value } from "../values/value.ts";
import type { Conventions } from "./conventions.ts";
import { argumentsOf, registrationOf } from "./registration.ts";
import { decoratorsOn, type RequestValue } from "./request.ts";

/** The words by which a middleware's name says that it looks at a row, and not only at the caller. */
const ABOUT_ROWS = /^(owns?|owned|owner|ownership|belongs|load)$/;
/** Those by which it says that the caller may be no tenant at all, and so be entitled to any row. */
const ABOVE_TENANTS = /^(admin|superadmin|superuser|staff|internal|cron|webhook|signature)$/;

function wordsOf(name: string): string[] {
  return name.split(/[\W_]+|(?<=[a-z])(?=[A-Z])/).map((word) => word.toLowerCase());
}

function nameOf(node: Node): string {
  if (node.type === "NewExpression") return pathOf(node.callee);
  return pathOf(node.type === "ImportSpecifier" || node.type === "ImportDefaultSpecifier" ? node.local : node);
}

/** `requireOwner` may check any id, and `requirePet` may check `petId`. */
function nameSuggestsCheck(middleware: string, { name }: RequestValue): boolean {
  const [noun, last] = wordsOf(name).slice(-2);
  const isTelling = (word: string): boolean => ABOUT_ROWS.test(word) || ABOVE_TENANTS.test(word);
  return wordsOf(middleware).some((word) => isTelling(word) || (/^ids?$/.test(last ?? "") && word === noun));
}

function escaped(text: string): string {
  return text.replace(/\W/g, "\\$&");
}

/** Whether some code reads this value from the request, or one whose name it is told. */
function reads(code: string, { framework, part, name }: RequestValue): boolean {
  const [from, key] = [String.raw`\b${escaped(part)}`, String.raw`\b${escaped(name)}\b`];
  const ways = {
    member: String.raw`${from}\??\.${key}`,
    computed: String.raw`${from}(\?\.)?\[`,
    asked: String.raw`${from}(\.get)?\(["']${key}`,
    cast: String.raw`${from} as [^;]*${key}`,
    destructured: String.raw`${key}[^{}]*\}\s*=[^;\n]*${from}\b`,
  };
  if (framework.unparsed?.test(code) && new RegExp(key).test(code)) return true;
  return Object.values(ways).some((way) => new RegExp(way).test(code));
}

/** As `requireAccess("id")` and `allow({ param: "id" })` do. */
function spells(argument: Node, name: string): boolean {
  const node = unwrap(argument);
  if (node.type === "Literal") return String(node.value).match(/\w+/g)?.includes(name) ?? false;
  const properties = node.type === "ObjectExpression" ? node.properties : [];
  return properties.some((each) => each.type === "Property" && spells(each.value, name));
}

/** Whether a middleware, or the function that makes it, could check the value. */
function couldCheck(middleware: Value, request: RequestValue, evaluator: Evaluator): boolean {
  const { node } = middleware;
  if (node === request.parameter.of.node || request.framework.checksNothing?.test(nameOf(node))) return false;
  if (isCollection(middleware))
    return middleware.entries.some((each) => each.handedAs === undefined && couldCheck(each.value, request, evaluator));
  if (
    nameSuggestsCheck(nameOf(node).split(".").at(-1) ?? "", request) ||
    argumentsOf(node).some((each) => spells(each, request.name))
  )
    return true;
  if (middleware.kind === "call")
    return [middleware.callee, ...linkOf(middleware).args].some((each) => couldCheck(each, request, evaluator));
  const code = evaluator.reduce(middleware);
  const isCode = code.kind === "function" || code.kind === "call";
  return isCode && reads(code.module.program.sourceOf(code.node), request);
}

/** What a router or a procedure is told to run first. */
function usedBy(router: Value, evaluator: Evaluator, { addsMiddleware }: Conventions): Value[] {
  const chained = chainOf(router, evaluator).links;
  const applied = evaluator.trace.callsOn(router).map(({ call }) => linkOf(call));
  return [...chained, ...applied].flatMap(({ method, call }) => (addsMiddleware.test(method) ? call : []));
}

/** What runs before a handler: the other arguments of its registration, its wrappers, and what its router uses. */
function middlewareOf({ parameter }: RequestValue, evaluator: Evaluator, conventions: Conventions): Value[] {
  const handler = parameter.of.node;
  const valueAt = (node: Node): Value => evaluator.siteOf(node, parameter.module).value;
  return registrationOf(handler, parameter.module.program).calls.flatMap((call) => {
    if (call.type !== "CallExpression") return [];
    const given = call.arguments.map(valueAt).filter(({ kind, node }) => kind !== "call" || !isInside(handler, node));
    const callee = unwrap(call.callee);
    if (callee.type !== "MemberExpression") return [...given, valueAt(callee)];
    return [...given, ...usedBy(valueAt(callee.object), evaluator, conventions)];
  });
}

/** The decorators of the parameter, its method and its class, and the pipes and guards that they name. */
function decorationsOf({ parameter: { node, of } }: RequestValue): string[] {
  const method = of.node.parent;
  const decorators = [node, method, method?.parent?.parent].flatMap(decoratorsOn);
  const given = decorators.flatMap(argumentsOf).map(nameOf);
  return [...decorators.map(nameOf), ...given.filter((name) => /(Pipe|Guard|Interceptor)$/.test(name))];
}

/** Whether something that runs before its handler could check a value. */
export function isGuarded(request: RequestValue, evaluator: Evaluator, conventions: Conventions): boolean {
  if (decorationsOf(request).some((name) => !request.framework.checksNothing?.test(name))) return true;
  const { of, module } = request.parameter;
  const registeredOn = registrationOf(of.node, module.program).calls.map((call) => pathOf(call));
  if (registeredOn.some((name) => wordsOf(name).some((word) => ABOVE_TENANTS.test(word)))) return true;
  return middlewareOf(request, evaluator, conventions).some((each) => couldCheck(each, request, evaluator));
}
