import type { Node } from "oxc-parser";
import type { NodeOf } from "../program.ts";
import { collection, entryOf } from "./collections.ts";
import { evaluate, keyOf } from "./expressions.ts";
import { at, marker, under, type Frame } from "./frame.ts";
import { constant, member, unknown, type Guard, type Value } from "./value.ts";
import { assign } from "./variables.ts";

/** How a statement ends on every way through it: it goes on, leaves its loop or switch, or leaves its function. */
type Ending = "on" | "break" | "return";

const MAX_UNROLLED = 500;

export function executeAll(statements: readonly Node[], frame: Frame): Ending {
  for (const statement of statements) {
    const ending = execute(statement, frame);
    if (ending !== "on") return ending;
  }
  return "on";
}

interface Way {
  readonly ending: Ending;
  readonly guard: Guard;
}

function take(conditions: Guard, statements: readonly Node[], frame: Frame): Way {
  return under(frame, conditions, () => ({ ending: executeAll(statements, frame), guard: frame.guard }));
}

/** Where only one way goes on, what follows is under its guard. */
function merge(ways: readonly Way[], frame: Frame): Ending {
  const [only, other] = ways.filter(({ ending }) => ending === "on");
  if (only && !other) frame.guard = only.guard;
  if (only) return "on";
  return ways.every(({ ending }) => ending === "return") ? "return" : "break";
}

function branch(node: NodeOf<"IfStatement">, frame: Frame): Ending {
  const test = evaluate(node.test, frame);
  const otherwise = node.alternate ? [node.alternate] : [];
  if (test.kind === "constant") return executeAll(test.value ? [node.consequent] : otherwise, frame);
  const ways = [
    take([{ test, isTrue: true, at: { node, module: frame.module } }], [node.consequent], frame),
    take([{ test, isTrue: false, at: { node, module: frame.module } }], otherwise, frame),
  ];
  return merge(ways, frame);
}

function choose(node: NodeOf<"SwitchStatement">, frame: Frame): Ending {
  const subject = evaluate(node.discriminant, frame);
  const tests = node.cases.map(({ test }): Value | undefined => {
    if (!test) return undefined;
    return { kind: "operation", operator: "===", operands: [subject, evaluate(test, frame)], ...at(test, frame) };
  });
  const noneMatches = tests.flatMap((test) => (test ? [{ test, isTrue: false }] : []));
  const ways = tests.map((test, index) => {
    const fallingThrough = node.cases.slice(index).flatMap(({ consequent }) => consequent);
    return take(test ? [{ test, isTrue: true }] : noneMatches, fallingThrough, frame);
  });
  const isExhaustive = tests.includes(undefined);
  return isExhaustive && ways.every(({ ending }) => ending === "return") ? "return" : "on";
}

/** Runs a loop's body for each member of a list that is known, and else once, for a member that is not. */
export function forEach(list: Value, node: Node, frame: Frame, run: (item: Value) => void): void {
  // A function's own frame has one value for each site.
  const items = frame.isOwn ? undefined : frame.trace.itemsOf(list);
  if (items && items.length <= MAX_UNROLLED) {
    for (const { value, when } of items) under(frame, when, () => run(value));
    return;
  }
  const place = at(node, frame);
  under(frame, marker("loop", node, frame), () => run(member(list, unknown(place), place)));
}

function iterate(node: NodeOf<"ForOfStatement" | "ForInStatement">, frame: Frame): void {
  const list = evaluate(node.right, frame);
  const target = node.left.type === "VariableDeclaration" ? node.left.declarations[0]?.id : node.left;
  forEach(node.type === "ForOfStatement" ? list : unknown(list), node, frame, (item) => {
    if (target) assign(target, item, frame, node.left.type === "VariableDeclaration");
    execute(node.body, frame);
  });
}

function repeat(node: NodeOf<"ForStatement" | "WhileStatement" | "DoWhileStatement">, frame: Frame): void {
  if (node.type === "ForStatement" && node.init) execute(node.init, frame);
  under(frame, marker("loop", node, frame), () => {
    // The update comes first, so that the body does not take its counter for a constant.
    if (node.type === "ForStatement" && node.update) evaluate(node.update, frame);
    if (node.test) evaluate(node.test, frame);
    execute(node.body, frame);
  });
}

function attempt({ block, handler, finalizer }: NodeOf<"TryStatement">, frame: Frame): Ending {
  const tried = take([], [block], frame);
  const caught = handler ? [take(marker("catch", handler, frame), [handler.body], frame)] : [];
  if (finalizer) execute(finalizer, frame);
  return merge([tried, ...caught], frame);
}

function enumOf(node: NodeOf<"TSEnumDeclaration">, frame: Frame): Value {
  const entries = node.body.members.map((each) => {
    const key = keyOf(each.id, false, frame);
    const value = each.initializer ? evaluate(each.initializer, frame) : unknown(at(each, frame));
    return entryOf(value, each, typeof key === "string" ? key : undefined);
  });
  return collection("object", entries, node, frame);
}

function declare(node: NodeOf<"VariableDeclaration">, frame: Frame): void {
  for (const { id, init } of node.declarations) {
    const place = at(id, frame);
    const absent = node.declare ? unknown(place) : constant(undefined, place);
    assign(id, init ? evaluate(init, frame) : absent, frame, true);
  }
}

function execute(node: Node, frame: Frame): Ending {
  if (!frame.isOwn) frame.trace.statementsLeft--;
  switch (node.type) {
    case "BlockStatement":
      return executeAll(node.body, frame);
    case "LabeledStatement":
      return execute(node.body, frame) === "return" ? "return" : "on";
    case "IfStatement":
      return branch(node, frame);
    case "SwitchStatement":
      return choose(node, frame);
    case "TryStatement":
      return attempt(node, frame);
    case "ReturnStatement": {
      const value = node.argument ? evaluate(node.argument, frame) : constant(undefined, at(node, frame));
      frame.returns.push({ guard: frame.guard, value });
      return "return";
    }
    case "ThrowStatement":
      evaluate(node.argument, frame);
      return "return";
    case "BreakStatement":
    case "ContinueStatement":
      return "break";
    default:
      perform(node, frame);
      return "on";
  }
}

/** The statements that always go on. */
function perform(node: Node, frame: Frame): void {
  switch (node.type) {
    case "VariableDeclaration":
      return declare(node, frame);
    case "ForOfStatement":
    case "ForInStatement":
      return iterate(node, frame);
    case "ForStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      return repeat(node, frame);
    case "ClassDeclaration":
      return node.id ? assign(node.id, evaluate(node, frame), frame, true) : undefined;
    case "TSEnumDeclaration":
      return assign(node.id, enumOf(node, frame), frame, true);
    case "ExportNamedDeclaration":
      return node.declaration ? perform(node.declaration, frame) : undefined;
    case "ExportDefaultDeclaration":
      return frame.module.exportDefault(node.declaration, evaluate(node.declaration, frame), frame);
    case "ExpressionStatement":
      return void evaluate(node.expression, frame);
    case "FunctionDeclaration":
      return;
    default:
      return void evaluate(node, frame);
  }
}
