import type { Node } from "oxc-parser";
import { isChange, isFunction, isWrapper, pathOf, type ProgramIndex } from "./program.ts";
import { isSqlFunction, takesProse, type EmbeddedNames } from "./recognise.ts";

/** Where a string goes. */
export interface Destination {
  /** It is given to a driver's function. */
  readonly isRun: boolean;
  /** The calls whose first argument it is. */
  readonly calls: readonly Node[];
  /** It is a message, a pattern or a key. */
  readonly isProse: boolean;
  /** It is appended to, or spliced into another string. */
  readonly mayGoOn: boolean;
  /** It is passed or returned as it is, to code that may do anything with it. */
  readonly isHandedOn: boolean;
}

/** The outermost expression whose value may be this one's. */
function carrierOf(node: Node): Node {
  const { parent } = node;
  if (!parent) return node;
  const isArm =
    (parent.type === "ConditionalExpression" && parent.test !== node) || parent.type === "LogicalExpression";
  if (
    parent.type === "MemberExpression" &&
    parent.parent?.type === "CallExpression" &&
    /^trim/.test(pathOf(parent.property))
  )
    return carrierOf(parent.parent);
  return isWrapper(parent) || isArm ? carrierOf(parent) : node;
}

function enclosingFunction(node: Node): Node | undefined {
  const { parent } = node;
  return !parent ? undefined : isFunction(parent) ? parent : enclosingFunction(parent);
}

export function isInsideTemplate(node: Node): boolean {
  return !!node.parent && (node.parent.type === "TemplateLiteral" || isInsideTemplate(node.parent));
}

/** The names of the functions and calls around a node. */
export function namesAround(node: Node): string {
  const { parent } = node;
  if (!parent) return "";
  const named =
    parent.type === "CallExpression"
      ? parent.callee
      : parent.type === "FunctionDeclaration" || parent.type === "VariableDeclarator"
        ? parent.id
        : null;
  return `${named ? pathOf(named) : ""} ${namesAround(parent)}`;
}

/** Follows a string through the variables, properties and returns of its own file. */
export function destinationOf(string: Node, program: ProgramIndex, names: EmbeddedNames): Destination {
  const found = { calls: [] as Node[], isRun: false, isProse: false, mayGoOn: false, isHandedOn: false };
  const seen = new Set<Node>();

  const usesOf = (owner: Node | null): readonly Node[] => {
    const name = owner && pathOf(owner.type === "MemberExpression" ? owner.property : owner);
    const isProperty =
      owner?.type === "MemberExpression" || (owner?.parent && "key" in owner.parent && owner.parent.key === owner);
    if (!owner || !name) return [];
    return isProperty ? (program.members.get(name) ?? []) : (program.bindingOf(owner)?.uses ?? []);
  };

  const store = (owner: Node | null): void => {
    const uses = usesOf(owner);
    if (uses.length === 0) found.isHandedOn = true;
    for (const use of uses) {
      const isReassignment =
        use.parent?.type === "AssignmentExpression" && use.parent.left === use && use.parent.operator === "=";
      if (isReassignment) continue;
      if (isChange(use)) found.mayGoOn = true;
      else follow(use, false);
    }
  };

  const returnFrom = (callable: Node | undefined): void => {
    const holder = callable?.parent;
    const owner =
      callable?.type === "FunctionDeclaration"
        ? callable.id
        : holder?.type === "VariableDeclarator"
          ? holder.id
          : holder && "key" in holder
            ? holder.key
            : null;
    found.isHandedOn = true;
    for (const use of usesOf(owner))
      if (use.parent?.type === "CallExpression" && use.parent.callee === use) follow(use.parent, false);
  };

  const follow = (start: Node, isDirect: boolean): void => {
    const node = carrierOf(start);
    const { parent } = node;
    if (!parent || seen.has(node)) return;
    seen.add(node);
    switch (parent.type) {
      case "TemplateLiteral":
      case "BinaryExpression":
        if (parent.type === "BinaryExpression" && parent.operator !== "+") found.isProse ||= isDirect;
        else found.mayGoOn ||= !isLogged(parent);
        return;
      case "CallExpression":
      case "NewExpression": {
        const callee = pathOf(parent.callee);
        if (parent.arguments[0] === node) found.calls.push(parent);
        // These only mark a string as SQL, and run nothing.
        if (/^(Prisma|sql)\.raw$/.test(callee)) return follow(parent, false);
        if (takesProse(callee) && !isSqlFunction(callee, names)) found.isProse ||= isDirect;
        else if (
          /\.(push|unshift|concat|append|join|fromList)$/.test(callee) ||
          (/\.(raw|unsafe)$/.test(callee) && isInsideTemplate(parent))
        )
          found.mayGoOn = true;
        else if (isSqlFunction(callee, names)) found.isRun = true;
        else found.isHandedOn = true;
        return;
      }
      case "MemberExpression":
        found.mayGoOn ||= /^(concat|append|join|replace|replaceAll|filter)$/.test(pathOf(parent.property));
        return;
      case "ArrayExpression":
        return follow(parent, false);
      case "VariableDeclarator":
        return store(parent.id);
      case "AssignmentExpression":
        found.mayGoOn ||= parent.operator === "+=";
        return store(parent.left);
      case "Property":
      case "PropertyDefinition":
        if (parent.key === node) found.isProse ||= isDirect;
        else store(parent.key);
        // As in `query({ text })`.
        if (parent.parent?.parent?.type === "CallExpression" && /^(text|sql|query)$/.test(pathOf(parent.key)))
          follow(parent.parent, false);
        return;
      case "ReturnStatement":
      case "ArrowFunctionExpression":
        return returnFrom(enclosingFunction(node));
      case "JSXAttribute":
      case "JSXExpressionContainer":
      case "SwitchCase":
      case "ImportDeclaration":
        found.isProse ||= isDirect;
        return;
      default:
        found.isHandedOn = true;
    }
  };

  follow(string, true);
  return found;
}

/** A query that is quoted in a log line or an error is not being built upon. */
function isLogged(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === "BinaryExpression") return isLogged(parent);
  return (parent?.type === "CallExpression" || parent?.type === "NewExpression") && takesProse(pathOf(parent.callee));
}
