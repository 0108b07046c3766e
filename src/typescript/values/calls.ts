import type { Function as FunctionNode, Node } from "oxc-parser";
import { pathOf, unwrap } from "../program.ts";
import { addEntry, collection, entryOf, propertyOf } from "./collections.ts";
import { evaluate, itemsOf, keyOf } from "./expressions.ts";
import { at, marker, under, type Frame, type Invocation, type Trace } from "./frame.ts";
import { executeAll, forEach } from "./statements.ts";
import {
  anything,
  beyond,
  boundTo,
  choice,
  constant,
  HOLDERS,
  member,
  nextStep,
  unknown,
  type Call,
  type Closure,
  type Entry,
  type Guard,
  type Value,
} from "./value.ts";
import { assign } from "./variables.ts";

const MAX_DEPTH = 12;
/** The methods of arrays that call their function for each member. */
const ITERATORS = new Set(["forEach", "map", "flatMap", "filter", "reduce", "some", "every", "find"]);
const REORDERS = new Set(["splice", "pop", "shift", "fill"]);

/** Who runs a function. */
export interface Caller {
  readonly trace: Trace;
  readonly guard: Guard;
  readonly depth: number;
}

function argumentAt(args: readonly Entry[], index: number, parameter: Node, frame: Frame): Value {
  const place = at(parameter, frame);
  if (parameter.type === "RestElement") return collection("array", args.slice(index), parameter, frame);
  if (args.slice(0, index + 1).some(({ isSpread }) => isSpread)) return unknown(place);
  return args[index]?.value ?? constant(undefined, place);
}

/** TypeScript's `this: T` takes no argument. */
export function parametersOf({ node }: Closure): Node[] {
  return (node as FunctionNode).params.filter((parameter) => pathOf(parameter) !== "this");
}

function frameFor(closure: Closure, self: Value, { trace, guard, depth }: Caller, isOwn: boolean): Frame {
  const { node, module, frame: outer } = closure;
  const own = node.type === "ArrowFunctionExpression" ? outer.self : self;
  return { node, module, outer, self: own, variables: new Map(), trace, isOwn, depth: depth + 1, returns: [], guard };
}

function resultOf(frame: Frame): Value {
  const { guard, returns } = frame;
  const { body } = frame.node as FunctionNode;
  if (!body) return unknown(frame);
  if (body.type !== "BlockStatement") return evaluate(body, frame);
  const last = executeAll(body.body, frame) === "return" ? returns.pop() : undefined;
  return returns.reduceRight(
    (otherwise, taken) => choice(beyond(taken.guard, guard), taken.value, otherwise, frame),
    last?.value ?? constant(undefined, frame),
  );
}

/** Runs a function for one caller. */
export function invoke(closure: Closure, args: readonly Entry[], caller: Caller): Value {
  const { trace, depth } = caller;
  const { node } = closure;
  if (trace.statementsLeft-- <= 0) trace.isCutShort = true;
  if (trace.isCutShort || depth >= MAX_DEPTH || trace.running.has(node) || (node as FunctionNode).generator)
    return anything(closure);
  const frame = frameFor(closure, closure.self ?? unknown(closure), caller, false);
  parametersOf(closure).forEach((each, index) => assign(each, argumentAt(args, index, each, frame), frame, true));
  trace.running.add(node);
  const result = resultOf(frame);
  trace.running.delete(node);
  return result;
}

/** Runs a function with nothing known of its arguments, unless it has been run so. */
export function invokeAlone(closure: Closure, caller: Caller, givenTo?: Call): Invocation {
  const { trace, guard } = caller;
  const { node, module } = closure;
  const done = trace.invocations.get(closure);
  if (done) return done;
  const parameter = (written: Node, index: number): Value => ({
    kind: "parameter",
    index,
    of: closure,
    givenTo,
    node: written,
    module,
  });
  const parameters = parametersOf(closure).map(parameter);
  const self = closure.self ?? parameter(node, -1);
  const isOwn = closure.frame.isOwn && closure.frame.trace === trace && !trace.frames.has(node);
  const frame = frameFor(closure, self, { trace, guard, depth: isOwn ? 0 : caller.depth }, isOwn);
  if (isOwn) trace.frames.set(node, frame);
  // A function that hands itself on is not run again.
  trace.invocations.set(closure, { parameters, self, guard, result: anything(closure) });
  for (const each of parameters) assign(each.node, each, frame, true);
  const result = frame.depth > MAX_DEPTH ? anything(closure) : resultOf(frame);
  const invocation = { parameters, self, guard, result };
  trace.invocations.set(closure, invocation);
  return invocation;
}

/** Applies the calls that change an array or an object. False for any other call. */
function change(receiver: Value, method: string, args: readonly Entry[], node: Node, frame: Frame): boolean {
  const [target, ...sources] = args;
  if (receiver.kind === "global" && receiver.name === "Object" && method === "assign" && target) {
    for (const source of sources) addEntry(target.value, { ...source, isSpread: true }, frame);
    return true;
  }
  if (receiver.kind !== "array" && receiver.kind !== "choice") return false;
  if (method === "push") for (const item of args) addEntry(receiver, item, frame);
  if (method === "unshift") for (const item of args.toReversed()) addEntry(receiver, { ...item, isFirst: true }, frame);
  if (REORDERS.has(method)) addEntry(receiver, { value: anything(at(node, frame)), isSpread: true, node }, frame);
  return receiver.kind === "array" && (method === "push" || method === "unshift");
}

/** What a callback did in another branch does not hold in this one, so it is given as a copy that is run anew. */
function forThisBranch(argument: Entry, { trace, guard }: Frame): Entry {
  const { value } = argument;
  const earlier = value.kind === "function" ? trace.invocations.get(value) : undefined;
  if (!earlier || beyond(earlier.guard, guard).length === 0) return argument;
  const copy = { ...value };
  const holder = HOLDERS.get(value);
  if (holder) HOLDERS.set(copy, holder);
  return { ...argument, value: copy };
}

function runCallbacks(call: Call, receiver: Value | undefined, method: string, frame: Frame): void {
  for (const { value } of call.args) {
    const callback = frame.trace.reduce?.(value) ?? value;
    // At the top of a module they are handlers, which are run when they are asked about.
    if (callback.kind !== "function" || !(callback.frame.outer || frame.trace.reduce)) continue;
    if (!receiver || !ITERATORS.has(method)) invokeAlone(callback, frame, call);
    else if (frame.isOwn) under(frame, marker("loop", call.node, frame), () => invokeAlone(callback, frame, call));
    else {
      const item = (each: Value): Entry => entryOf(each, call.node);
      const argsFor = (each: Value): Entry[] =>
        (method === "reduce" ? [unknown(call), each] : [each, unknown(call)]).map(item);
      forEach(receiver, call.node, frame, (each) => void invoke(callback, argsFor(each), frame));
    }
  }
}

/** A function that is written inside another may change that one's variables, so it is run at once. */
function runsAtOnce(callee: Value, frame: Frame): Closure | undefined {
  const known = frame.trace.reduce?.(callee) ?? callee;
  return known.kind === "function" && (known.frame.outer || frame.trace.reduce) ? known : undefined;
}

export function evaluateCall(node: Node & { type: "CallExpression" | "NewExpression" }, frame: Frame): Value {
  const written = unwrap(node.callee);
  const place = at(node, frame);
  const isMethod = written.type === "MemberExpression";
  const receiver = isMethod ? evaluate(written.object, frame) : undefined;
  const key = isMethod ? keyOf(written.property, written.computed, frame) : "";
  const method = typeof key === "string" ? key : "";
  const taken = receiver ? propertyOf(receiver, key, at(written, frame)) : evaluate(written, frame);
  const callee = receiver && taken.kind === "function" ? boundTo(taken, receiver) : taken;
  const args = itemsOf(node.arguments, frame).map((each) => forThisBranch(each, frame));
  const first = args[0]?.value;

  if (callee.kind === "global" && callee.name === "require" && first?.kind === "constant")
    return { kind: "import", from: String(first.value), name: "*", ...place };
  if (receiver && change(receiver, method, args, node, frame))
    return first && method === "assign" ? first : member(receiver, "length", place);
  const isNew = node.type === "NewExpression";
  const closure = isNew ? undefined : runsAtOnce(callee, frame);
  if (closure) return invoke(closure, args, frame);

  const call: Call = {
    kind: "call",
    callee,
    args,
    isNew,
    isOwn: frame.isOwn && !!frame.outer,
    guard: frame.guard,
    step: nextStep(),
    via: frame.trace.following,
    node,
    module: frame.module,
  };
  frame.trace.add(call);
  args.forEach(({ value, node: argument, isSpread }, index) => {
    const isNamed = !isSpread && unwrap(argument).type === "Identifier";
    if (isNamed) addEntry(value, { value: call, handedAs: index, node: argument }, frame);
  });
  runCallbacks(call, receiver, method, frame);
  return call;
}
