import type { Node } from "oxc-parser";
import { pathOf, unwrap, type NodeOf } from "../program.ts";
import { evaluateCall } from "./calls.ts";
import { collection, entryOf, propertyOf, spreadOf } from "./collections.ts";
import { at, under, type Frame } from "./frame.ts";
import { choice, constant, nextStep, unknown, type Entry, type Slot, type Value } from "./value.ts";
import { assign, readBinding } from "./variables.ts";

export function evaluate(written: Node, frame: Frame): Value {
  const node = unwrap(written);
  const value = valueOf(node, frame);
  if (frame.isOwn) frame.trace.sites.set(node, { value, guard: frame.guard, step: nextStep() });
  return value;
}

/** A property's name, or the value that computes it. */
export function keyOf(node: Node, isComputed: boolean, frame: Frame): string | Value {
  if (!isComputed && node.type !== "Literal") return pathOf(node);
  const written = evaluate(node, frame);
  const key = frame.trace.reduce?.(written) ?? written;
  return key.kind === "constant" ? String(key.value) : key;
}

export function itemsOf(nodes: readonly (Node | null)[], frame: Frame): Entry[] {
  const items: Entry[] = [];
  for (const node of nodes) {
    if (node?.type === "SpreadElement") items.push(spreadOf(evaluate(node.argument, frame), node));
    else if (node) items.push(entryOf(evaluate(node, frame), node));
  }
  return items;
}

function propertiesOf(node: NodeOf<"ObjectExpression">, frame: Frame): Entry[] {
  return node.properties.map((property) => {
    if (property.type === "SpreadElement") return spreadOf(evaluate(property.argument, frame), property);
    const key = keyOf(property.key, property.computed, frame);
    const value = property.kind === "init" ? evaluate(property.value, frame) : unknown(at(property, frame));
    return typeof key === "string" ? entryOf(value, property, key) : { ...entryOf(value, property), computed: key };
  });
}

/** Each hole's slot takes in its `${` and `}`. */
function slotsOf(node: NodeOf<"TemplateLiteral">, frame: Frame): Slot[] {
  // In TypeScript's tree a quasi's span takes in the delimiters around it.
  const hasDelimiters = node.quasis[0]?.start === node.start;
  const slots: Slot[] = [];
  node.quasis.forEach((quasi, index) => {
    const start = quasi.start + (hasDelimiters ? 1 : 0);
    const closer = quasi.tail ? "`" : "${";
    const end = quasi.end - (hasDelimiters ? closer.length : 0);
    slots.push({ value: constant(quasi.value.cooked ?? quasi.value.raw, at(quasi, frame)), start, end });
    const expression = node.expressions[index] as Node | undefined;
    const next = (node.quasis[index + 1]?.start ?? 0) + (hasDelimiters ? 1 : 0);
    if (expression) slots.push({ value: evaluate(expression, frame), start: end, end: next });
  });
  return slots;
}

function sum(operands: readonly Node[], node: Node, frame: Frame): Value {
  const parts = operands.map((operand) => ({
    value: evaluate(operand, frame),
    start: operand.start,
    end: operand.end,
  }));
  return { kind: "concatenation", parts, node, module: frame.module };
}

function binary(node: NodeOf<"BinaryExpression">, frame: Frame): Value {
  if (node.operator !== "+") return operation(node.operator, [node.left, node.right], node, frame);
  const operands: Node[] = [];
  let left: Node = node;
  for (; left.type === "BinaryExpression" && left.operator === "+"; left = left.left) operands.push(left.right);
  return sum([left, ...operands.reverse()], node, frame);
}

function operation(operator: string, operands: readonly Node[], node: Node, frame: Frame): Value {
  return {
    kind: "operation",
    operator,
    operands: operands.map((each) => evaluate(each, frame)),
    node,
    module: frame.module,
  };
}

function branch(test: Value, yes: () => Value, no: () => Value, node: Node, frame: Frame): Value {
  if (test.kind === "constant") return test.value ? yes() : no();
  const place = at(node, frame);
  const when = [{ test, isTrue: true, at: place }];
  return choice(when, under(frame, when, yes), under(frame, [{ test, isTrue: false, at: place }], no), place);
}

function logical(operator: string, node: Node & { left: Node; right: Node }, frame: Frame): Value {
  const left = evaluate(node.left, frame);
  const right = (): Value => evaluate(node.right, frame);
  if (operator === "??" && left.kind === "constant")
    return left.value === null || left.value === undefined ? right() : left;
  if (operator !== "&&") return branch(left, () => left, right, node, frame);
  return branch(left, right, () => constant(false, at(node.left, frame)), node, frame);
}

function assigned(node: NodeOf<"AssignmentExpression">, frame: Frame): Value {
  const operator = node.operator.slice(0, -1);
  if (operator === "") return evaluate(node.right, frame);
  if (operator === "+") return sum([node.left, node.right], node, frame);
  const isLogical = ["&&", "||", "??"].includes(operator);
  return isLogical ? logical(operator, node, frame) : operation(operator, [node.left, node.right], node, frame);
}

function identifier(node: NodeOf<"Identifier">, frame: Frame): Value {
  const binding = frame.module.program.bindingOf(node);
  if (binding) return readBinding(binding, frame);
  return node.name === "undefined" ? constant(undefined, at(node, frame)) : frame.module.global(node);
}

function unary(node: NodeOf<"UnaryExpression">, frame: Frame): Value {
  const place = at(node, frame);
  const { operator, argument } = node;
  if (operator === "delete") assign(unwrap(argument), constant(undefined, place), frame, false);
  if (operator === "-" && argument.type === "Literal" && typeof argument.value === "number")
    return constant(-argument.value, place);
  return operation(operator, [argument], node, frame);
}

function valueOf(node: Node, frame: Frame): Value {
  const { module } = frame;
  const place = { node, module };
  switch (node.type) {
    case "Literal":
      return "regex" in node || "bigint" in node ? unknown(place) : constant(node.value, place);
    case "Identifier":
      return identifier(node, frame);
    case "ThisExpression":
      return frame.self;
    case "TemplateLiteral":
      return { kind: "concatenation", parts: slotsOf(node, frame), node, module };
    case "TaggedTemplateExpression": {
      const tag = evaluate(node.tag, frame);
      const tagged = { kind: "tagged", tag, parts: slotsOf(node.quasi, frame), node, module } as const;
      frame.trace.tagged.push({ value: tagged, guard: frame.guard, step: nextStep() });
      return tagged;
    }
    case "ArrayExpression":
      return collection("array", itemsOf(node.elements, frame), node, frame);
    case "ObjectExpression":
      return collection("object", propertiesOf(node, frame), node, frame);
    case "FunctionDeclaration":
    case "FunctionExpression":
    case "ArrowFunctionExpression":
      return { kind: "function", frame, node, module };
    case "ClassDeclaration":
    case "ClassExpression":
      return { kind: "class", frame, node, module };
    case "MemberExpression":
      return propertyOf(evaluate(node.object, frame), keyOf(node.property, node.computed, frame), place);
    case "CallExpression":
    case "NewExpression":
      return evaluateCall(node, frame);
    case "ImportExpression":
      return node.source.type === "Literal"
        ? { kind: "import", from: String(node.source.value), name: "*", node, module }
        : unknown(place);
    case "AwaitExpression":
      return operation("await", [node.argument], node, frame);
    case "UnaryExpression":
      return unary(node, frame);
    case "BinaryExpression":
      return binary(node, frame);
    case "LogicalExpression":
      return logical(node.operator, node, frame);
    case "ConditionalExpression": {
      const arm = (each: Node) => (): Value => evaluate(each, frame);
      return branch(evaluate(node.test, frame), arm(node.consequent), arm(node.alternate), node, frame);
    }
    case "AssignmentExpression": {
      const value = assigned(node, frame);
      assign(node.left, value, frame, false);
      return value;
    }
    case "UpdateExpression":
      assign(node.argument, unknown(place), frame, false);
      return unknown(place);
    case "SequenceExpression":
      return node.expressions.map((each) => evaluate(each, frame)).at(-1) ?? unknown(place);
    case "YieldExpression":
      return operation("yield", node.argument ? [node.argument] : [], node, frame);
    default:
      return unknown(place);
  }
}
