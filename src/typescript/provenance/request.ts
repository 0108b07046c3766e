import type { Node } from "oxc-parser";
import { isFunction, pathOf } from "../program.ts";
import type { Parameter } from "../values/value.ts";
import type { Framework, RequestParameter } from "./conventions.ts";
import { isMethodKey, startsWith, type Path } from "./paths.ts";
import { registrationOf } from "./registration.ts";

/** A value that the client writes. */
export interface RequestValue {
  readonly framework: Framework;
  readonly parameter: Parameter;
  /** The part of the request that holds it, such as `params`, and its own name there. Either may be empty. */
  readonly part: string;
  readonly name: string;
}

export function decoratorsOn(node: Node | null | undefined): Node[] {
  return node && "decorators" in node ? (node.decorators ?? []).map(({ expression }) => expression) : [];
}

function hasDirective(node: Node | null | undefined, directive: string): boolean {
  const body = node && isFunction(node) && "body" in node ? (node.body as Node | null) : node;
  const statements = body?.type === "BlockStatement" || body?.type === "Program" ? body.body : [];
  return statements.some((each) => "directive" in each && each.directive === directive);
}

function methodOf(call: Node): string {
  const name = pathOf(call);
  return name.includes(".") ? name.slice(name.lastIndexOf(".") + 1) : "";
}

function fits({ node, index, of, module }: Parameter, shape: RequestParameter): boolean {
  const { name, givenTo, exportedAs, directive, decorator } = shape;
  const registration = registrationOf(of.node, module.program);
  return (
    (shape.index === undefined || shape.index === index) &&
    (!name || name.test(pathOf(node))) &&
    (!givenTo || registration.calls.some((call) => givenTo.test(methodOf(call)))) &&
    (!exportedAs || registration.exportedAs.some((each) => exportedAs.test(each))) &&
    (!directive || [of.node, module.program.root].some((each) => hasDirective(each, directive))) &&
    (!decorator || decoratorsOn(node).some((each) => decorator.test(pathOf(each))))
  );
}

/** Undefined for what does not come straight from the request. */
export function requestValueAt({ root, keys }: Path, frameworks: readonly Framework[]): RequestValue | undefined {
  if (root.kind !== "parameter") return undefined;
  for (const framework of frameworks)
    for (const shape of framework.parameters)
      for (const written of shape.parts) {
        const start = written ? written.split(".") : [];
        const inner = keys.slice(start.length);
        if (!startsWith(keys, start) || inner.some(isMethodKey) || !fits(root, shape)) continue;
        const name = inner.findLast((key) => !/^\d+$/.test(key)) ?? "";
        return { framework, parameter: root, part: (start.at(-1) ?? "").replace("()", ""), name };
      }
  return undefined;
}
