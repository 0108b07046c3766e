import type { Node } from "oxc-parser";
import { isChange, isWrapper, ownerOf, pathOf, type NodeOf, type ProgramIndex } from "./program.ts";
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

export function isInsideTemplate(node: Node): boolean {
  return !!node.parent && (node.parent.type === "TemplateLiteral" || isInsideTemplate(node.parent));
}

/** The names of the functions and calls around a node. */
export function namesAround(node: Node): string {
  const { parent } = node;
  if (!parent) return "";
  const declared = parent.type === "FunctionDeclaration" || parent.type === "VariableDeclarator" ? parent.id : null;
  const named = parent.type === "CallExpression" ? parent.callee : declared;
  return `${named ? pathOf(named) : ""} ${namesAround(parent)}`;
}

/** These only mark a string as SQL, and run nothing. */
const MARKS = /^(Prisma|sql)\.raw$/;
const ADDS_ARGUMENT = /\.(push|unshift|concat|append|join|fromList)$/;
const CHANGES_RECEIVER = /^(concat|append|join|replace|replaceAll|filter)$/;

/** The node that names a function, or the variable or property that holds it. */
function nameNodeOf(callable: Node): Node | null {
  if (callable.type === "FunctionDeclaration") return callable.id;
  const holder = callable.parent;
  if (holder?.type === "VariableDeclarator") return holder.id;
  return holder && "key" in holder ? holder.key : null;
}

/** What has been seen of a string's way so far. */
class Trail {
  readonly found = { calls: [] as Node[], isRun: false, isProse: false, mayGoOn: false, isHandedOn: false };
  private readonly seen = new Set<Node>();
  private readonly program: ProgramIndex;
  private readonly names: EmbeddedNames;

  constructor(program: ProgramIndex, names: EmbeddedNames) {
    this.program = program;
    this.names = names;
  }

  /** Only a direct use can show that it is prose: a query that is kept in a variable may also be logged. */
  follow(start: Node, isDirect = false): void {
    const { found, seen } = this;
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
      case "NewExpression":
        if (parent.arguments[0] === node) found.calls.push(parent);
        return this.giveTo(parent, isDirect);
      case "MemberExpression":
        found.mayGoOn ||= CHANGES_RECEIVER.test(pathOf(parent.property));
        return;
      case "ArrayExpression":
        return this.follow(parent);
      case "VariableDeclarator":
        return this.storeIn(parent.id);
      case "AssignmentExpression":
        found.mayGoOn ||= parent.operator === "+=";
        return this.storeIn(parent.left);
      case "Property":
      case "PropertyDefinition":
        if (parent.key === node) found.isProse ||= isDirect;
        else this.storeIn(parent.key);
        // As in `query({ text })`.
        if (parent.parent?.parent?.type === "CallExpression" && /^(text|sql|query)$/.test(pathOf(parent.key)))
          this.follow(parent.parent);
        return;
      case "ReturnStatement":
      case "ArrowFunctionExpression":
        return this.returnFrom(ownerOf(node));
      case "JSXAttribute":
      case "JSXExpressionContainer":
      case "SwitchCase":
      case "ImportDeclaration":
        found.isProse ||= isDirect;
        return;
      default:
        found.isHandedOn = true;
    }
  }

  private giveTo(call: NodeOf<"CallExpression" | "NewExpression">, isDirect: boolean): void {
    const { found, names } = this;
    const callee = pathOf(call.callee);
    if (MARKS.test(callee)) this.follow(call);
    else if (takesProse(callee) && !isSqlFunction(callee, names)) found.isProse ||= isDirect;
    else if (ADDS_ARGUMENT.test(callee) || (/\.(raw|unsafe)$/.test(callee) && isInsideTemplate(call)))
      found.mayGoOn = true;
    else if (isSqlFunction(callee, names)) found.isRun = true;
    else found.isHandedOn = true;
  }

  private storeIn(owner: Node): void {
    const uses = this.usesOf(owner);
    if (uses.length === 0) this.found.isHandedOn = true;
    for (const use of uses) {
      const isReassignment =
        use.parent?.type === "AssignmentExpression" && use.parent.left === use && use.parent.operator === "=";
      if (isReassignment) continue;
      if (isChange(use)) this.found.mayGoOn = true;
      else this.follow(use);
    }
  }

  private returnFrom(callable: Node): void {
    this.found.isHandedOn = true;
    for (const use of this.usesOf(nameNodeOf(callable)))
      if (use.parent?.type === "CallExpression" && use.parent.callee === use) this.follow(use.parent);
  }

  private usesOf(owner: Node | null): readonly Node[] {
    const name = owner && pathOf(owner.type === "MemberExpression" ? owner.property : owner);
    if (!owner || !name) return [];
    const isProperty =
      owner.type === "MemberExpression" || (owner.parent && "key" in owner.parent && owner.parent.key === owner);
    return isProperty ? (this.program.members.get(name) ?? []) : (this.program.bindingOf(owner)?.uses ?? []);
  }
}

/** Follows a string through the variables, properties and returns of its own file. */
export function destinationOf(string: Node, program: ProgramIndex, names: EmbeddedNames): Destination {
  const trail = new Trail(program, names);
  trail.follow(string, true);
  return trail.found;
}

/** A query that is quoted in a log line or an error is not being built upon. */
function isLogged(node: Node): boolean {
  const { parent } = node;
  if (parent?.type === "BinaryExpression") return isLogged(parent);
  return (parent?.type === "CallExpression" || parent?.type === "NewExpression") && takesProse(pathOf(parent.callee));
}
