import { visitorKeys, type Node, type Program } from "oxc-parser";

export type NodeOf<Type extends Node["type"]> = Node & { type: Type };

export interface Binding {
  readonly kind: "import" | "variable" | "parameter" | "function";
  readonly name: string;
  /** The node that declares it, and the function or program that it lives in. */
  readonly declaration: Node;
  readonly owner: Node;
  readonly isModuleLevel: boolean;
  /** The value that it was declared with. For a destructured name, the value that it was taken from. */
  readonly init: Node | undefined;
  readonly isDestructured: boolean;
  readonly uses: Node[];
}

const FUNCTIONS = new Set(["FunctionDeclaration", "FunctionExpression", "ArrowFunctionExpression"]);
const BLOCKS = new Set([
  "Program",
  "BlockStatement",
  "ForStatement",
  "ForInStatement",
  "ForOfStatement",
  "SwitchStatement",
  "StaticBlock",
  "TSModuleBlock",
]);
const WRAPPERS = new Set([
  "ParenthesizedExpression",
  "ChainExpression",
  "TSAsExpression",
  "TSSatisfiesExpression",
  "TSNonNullExpression",
  "TSInstantiationExpression",
  "TSTypeAssertion",
]);
const TYPES = /^TS(TypeAnnotation|InterfaceDeclaration|TypeAliasDeclaration|TypeParameter|LiteralType|DeclareFunction)/;
/** The fields that hold each kind of node's children, last first. Types hold no SQL, and are not entered. */
const CHILDREN = new Map(
  Object.entries(visitorKeys).map(([type, keys]) => [type, TYPES.test(type) ? [] : keys.toReversed()]),
);

/** Pushes a node's children so that they are popped in the order of the text. This runs for every node of a file. */
function pushChildren(parent: Node, pending: Node[]): void {
  const first = pending.length;
  for (const key of CHILDREN.get(parent.type) ?? []) {
    const value = (parent as unknown as Record<string, Node | null | (Node | null)[]>)[key];
    if (Array.isArray(value))
      for (let index = value.length - 1; index >= 0; index--) {
        const child = value[index];
        if (child) pending.push(child);
      }
    else if (value) pending.push(value);
  }
  for (let index = first, child; (child = pending[index]); index++) child.parent = parent;
}

/** A node and all that it holds, in the order of the text. */
export function nodesIn(root: Node): Node[] {
  const nodes: Node[] = [];
  const pending = [root];
  for (let node; (node = pending.pop());) {
    nodes.push(node);
    pushChildren(node, pending);
  }
  return nodes;
}

export function isFunction(node: Node): boolean {
  return FUNCTIONS.has(node.type);
}

/** The nearest function around a node, or else the program. */
export function ownerOf(node: Node): Node {
  let owner = node.parent ?? node;
  while (owner.parent && !isFunction(owner)) owner = owner.parent;
  return owner;
}

export function statementAround(node: Node): Node {
  return !node.parent || /(Statement|Declaration|Definition|^Property)$/.test(node.type)
    ? node
    : statementAround(node.parent);
}

export function outermostFunctionOf(node: Node): Node | undefined {
  let outermost: Node | undefined;
  for (let at: Node | null | undefined = node; at; at = at.parent) if (isFunction(at)) outermost = at;
  return outermost;
}

export function homeOf(node: Node): Node {
  return outermostFunctionOf(node) ?? statementAround(node);
}

/** The expression inside brackets, type assertions and optional chains. */
export function unwrap(node: Node): Node {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

export function isWrapper(node: Node): node is Node & { expression: Node } {
  return WRAPPERS.has(node.type);
}

/** A dotted name such as `this.sql`, with the arguments of any calls left out. */
export function pathOf(written: Node): string {
  const node = unwrap(written);
  if (node.type === "Identifier" || node.type === "PrivateIdentifier") return node.name;
  if (node.type === "ThisExpression") return "this";
  if (node.type === "CallExpression") return pathOf(node.callee);
  return node.type === "MemberExpression" ? `${pathOf(node.object)}.${node.computed ? "" : pathOf(node.property)}` : "";
}

/** A key or an exported name, which may be written as a string. */
export function spellingOf(node: Node): string {
  return node.type === "Literal" ? String(node.value) : pathOf(node);
}

export function namesIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern.name];
    case "ObjectPattern":
      return pattern.properties.flatMap((property) =>
        namesIn(property.type === "Property" ? property.value : property),
      );
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    case "TSParameterProperty":
      return namesIn(pattern.parameter);
    default:
      return [];
  }
}

/** One pass over a file's tree: each node's parent, what each name is bound to, and the strings. */
export class ProgramIndex {
  /** String literals, templates, tagged templates and `+`, outermost first. */
  readonly strings: Node[] = [];
  readonly functions: Node[] = [];
  readonly imports: string[] = [];
  /** Each `x.name`, by its name. */
  readonly members = new Map<string, Node[]>();
  readonly text: string;
  readonly root: Program;
  private readonly scopes = new Map<Node, Map<string, Binding>>();

  constructor(program: Program, text: string) {
    this.text = text;
    this.root = program;
    const identifiers: Node[] = [];
    const pending: Node[] = [program];
    for (let node; (node = pending.pop());) {
      if (node.type === "Identifier") identifiers.push(node);
      else this.note(node);
      pushChildren(node, pending);
    }
    for (const identifier of identifiers) if (isUse(identifier)) this.bindingOf(identifier)?.uses.push(identifier);
  }

  private note(node: Node): void {
    switch (node.type) {
      case "Literal":
        if (typeof node.value === "string") this.strings.push(node);
        return;
      case "TemplateLiteral":
        if (node.parent?.type !== "TaggedTemplateExpression") this.strings.push(node);
        return;
      case "TaggedTemplateExpression":
        this.strings.push(node);
        return;
      case "BinaryExpression":
        if (node.operator === "+" && !(node.parent?.type === "BinaryExpression" && node.parent.operator === "+"))
          this.strings.push(node);
        return;
      case "MemberExpression":
        if (!node.computed && !this.members.get(node.property.name)?.push(node))
          this.members.set(node.property.name, [node]);
        return;
      case "CallExpression": {
        const [first] = node.arguments;
        if (node.callee.type === "Identifier" && node.callee.name === "require" && first?.type === "Literal")
          this.imports.push(String(first.value));
        if (node.callee.type === "MemberExpression" && node.callee.object.type === "ArrayExpression")
          this.strings.push(node);
        return;
      }
      case "ImportDeclaration":
        this.imports.push(node.source.value);
        return this.declare(
          node,
          node.specifiers.map(({ local }) => local.name),
          "import",
        );
      case "VariableDeclarator":
        return this.declare(node, namesIn(node.id), "variable");
      case "TSEnumDeclaration":
      case "ClassDeclaration":
        return this.declare(node, namesIn(node.id), "variable");
      case "CatchClause":
        return this.declareIn(node, namesIn(node.param), "parameter");
      case "FunctionDeclaration":
      case "FunctionExpression":
      case "ArrowFunctionExpression":
        this.functions.push(node);
        if (node.type === "FunctionDeclaration") this.declare(node, namesIn(node.id), "function");
        return this.declareIn(node, node.params.flatMap(namesIn), "parameter");
      default:
        return;
    }
  }

  private declare(declaration: Node, names: readonly string[], kind: Binding["kind"]): void {
    const isHoisted = declaration.parent?.type === "VariableDeclaration" && declaration.parent.kind === "var";
    let scope = declaration.parent;
    while (scope?.parent && !(isHoisted ? isFunction(scope) : BLOCKS.has(scope.type))) scope = scope.parent;
    if (scope) this.declareIn(scope, names, kind, declaration);
  }

  private declareIn(scope: Node, names: readonly string[], kind: Binding["kind"], declaration = scope): void {
    const bindings = this.scopes.get(scope) ?? new Map<string, Binding>();
    this.scopes.set(scope, bindings);
    const declarator = declaration.type === "VariableDeclarator" ? declaration : undefined;
    for (const name of names)
      bindings.set(name, {
        kind,
        name,
        declaration,
        owner: isFunction(scope) ? scope : ownerOf(scope),
        isModuleLevel: scope.type === "Program",
        // A `var` that is declared twice has no one value.
        init: bindings.has(name) ? undefined : (declarator?.init ?? undefined),
        isDestructured: !!declarator && declarator.id.type !== "Identifier",
        uses: [],
      });
  }

  get bindings(): Binding[] {
    return [...this.scopes.values()].flatMap((scope) => [...scope.values()]);
  }

  /** What a name means at the top of the file. */
  topLevel(name: string): Binding | undefined {
    return this.scopes.get(this.root)?.get(name);
  }

  bindingOf(identifier: Node): Binding | undefined {
    if (identifier.type !== "Identifier") return undefined;
    for (let scope: Node | null | undefined = identifier.parent; scope; scope = scope.parent) {
      const binding = this.scopes.get(scope)?.get(identifier.name);
      if (binding) return binding;
    }
    return undefined;
  }

  /** The one value that a name or a constant object's property ever has, if the file shows it. */
  constantOf(written: Node): Node | undefined {
    const node = unwrap(written);
    if (node.type === "MemberExpression" && !node.computed) {
      const object = this.constantOf(node.object);
      if (object?.type !== "ObjectExpression") return undefined;
      const property = object.properties.findLast(
        (each) => each.type !== "Property" || each.computed || pathOf(each.key) === pathOf(node.property),
      );
      return property?.type === "Property" && !property.computed ? unwrap(property.value) : undefined;
    }
    const binding = this.bindingOf(node);
    return binding?.init && !binding.isDestructured && !binding.uses.some(isChange) ? unwrap(binding.init) : undefined;
  }

  /** The module that the first name of a call or a dotted name is imported from. */
  importBehind(written: Node): string | undefined {
    const node = unwrap(written);
    if (node.type === "CallExpression") return this.importBehind(node.callee);
    if (node.type === "MemberExpression") return this.importBehind(node.object);
    const declaration = this.bindingOf(node)?.declaration;
    return declaration?.type === "ImportDeclaration" ? declaration.source.value : undefined;
  }

  /** Whether a node is of this file. */
  has(node: Node): boolean {
    let root = node;
    while (root.parent) root = root.parent;
    return root === this.root;
  }

  sourceOf(node: Node): string {
    return this.text.slice(node.start, node.end);
  }
}

function isUse(identifier: Node): boolean {
  const { parent } = identifier;
  if (parent?.type === "MemberExpression") return parent.computed || parent.object === identifier;
  if (parent?.type === "Property") return parent.computed || parent.value === identifier;
  return !(parent?.type === "VariableDeclarator" && parent.id === identifier);
}

/** Whether a use of a name assigns to it or to a part of it, or adds to it. */
export function isChange(use: Node): boolean {
  const { parent } = use;
  if (parent?.type === "AssignmentExpression") return parent.left === use;
  if (parent?.type !== "MemberExpression" || parent.object !== use) return parent?.type === "UpdateExpression";
  return /^(push|unshift|splice|append)$/.test(pathOf(parent.property)) || isChange(parent);
}
