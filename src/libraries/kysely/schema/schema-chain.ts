import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { linkOf, type Link } from "../../../typescript/values/shapes.ts";
import { isUndefined, unknown, type Value } from "../../../typescript/values/value.ts";
import { closedWorld } from "../../../typescript/values/world.ts";

const MAX_LINKS = 5000;
/** How many unknown functions a builder is followed through. */
const MAX_DEPTH = 2;

/** The calls that made a builder, the first one first. */
interface Chain {
  readonly root: Value;
  readonly links: readonly Link[];
  /** False where other calls may have been made, or some of these may not have been. */
  readonly isCertain: boolean;
}

/** The chain of a builder, through variables, helpers and `$call`. */
export function builderChain(builder: Value, evaluator: Evaluator): Chain {
  const world = closedWorld(evaluator);
  const links: Link[] = [];
  let isCertain = true;
  let root = evaluator.reduce(builder);
  for (let count = 0; count < MAX_LINKS; count++) {
    if (root.kind === "choice") {
      const holds = world.holds(root.when);
      isCertain &&= holds !== undefined;
      root = evaluator.reduce(holds === false ? root.no : root.yes);
      continue;
    }
    if (root.kind !== "call" || root.callee.kind !== "member") break;
    const link = linkOf(root);
    const receiver = root.callee.object;
    const callback = link.method === "$call" && link.args[0] ? evaluator.reduce(link.args[0]) : undefined;
    if (callback?.kind !== "function") links.push(link);
    root = evaluator.reduce(callback?.kind === "function" ? evaluator.call(callback, [receiver]) : receiver);
  }
  return { root, links: links.reverse(), isCertain };
}

/** The calls that a callback makes on the builder that it is given. Undefined unless all are known. */
export function callbackLinks(callback: Value | undefined, evaluator: Evaluator): readonly Link[] | undefined {
  const closure = callback && evaluator.reduce(callback);
  if (!closure || isUndefined(closure)) return [];
  if (closure.kind !== "function") return undefined;
  const given = unknown(closure);
  const { root, links, isCertain } = builderChain(evaluator.call(closure, [given]), evaluator);
  return root === given && isCertain ? links : undefined;
}

/** The chain of a builder that starts at `db.schema`, with the calls that made `db` before its own. */
export function schemaChain(builder: Value, evaluator: Evaluator, depth = 0): Chain | undefined {
  const chain = builderChain(builder, evaluator);
  const { root, links } = chain;
  if (root.kind === "member" && root.key === "schema") {
    const settings = builderChain(root.object, evaluator).links.filter(({ method }) => method === "withSchema");
    return { ...chain, links: [...settings, ...links] };
  }
  // A function that is not known, such as `reduce`, may return a builder that it was given.
  const maker = root.kind === "call" ? linkOf(root) : links[0];
  for (const given of depth < MAX_DEPTH ? (maker?.args ?? []) : []) {
    const inner = schemaChain(given, evaluator, depth + 1);
    if (inner) return { ...inner, links: [...inner.links, ...links], isCertain: false };
  }
  return undefined;
}
