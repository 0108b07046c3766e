import type { Node } from "oxc-parser";
import { unwrap } from "../../typescript/program.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import { linkOf } from "../../typescript/values/shapes.ts";
import type { Call, Value } from "../../typescript/values/value.ts";
import type { Argument, Reading } from "./reading.ts";

const MAX_LINKS = 300;

/** One call that builds a query. */
export interface Step {
  /** Empty where a function is called, as in `knex("users")`. */
  readonly method: string;
  /** The method's name, or else the function. */
  readonly node: Node;
  readonly call: Call;
  readonly args: readonly Argument[];
}

export interface Chain {
  /** What the first call was made on, or the function that it called. */
  readonly root: Value;
  readonly steps: readonly Step[];
  /** Code that is not seen may have changed the builder. */
  readonly isOpen: boolean;
}

function receiverOf({ callee }: Call): Value {
  return callee.kind === "member" ? callee.object : callee;
}

export function stepOf(call: Call, reading: Reading): Step {
  reading.desk.used.add(call.node);
  const callee = "callee" in call.node ? unwrap(call.node.callee) : call.node;
  return {
    method: linkOf(call).method,
    node: callee.type === "MemberExpression" ? callee.property : callee,
    call,
    // Opening a spread asks about conditions, so it waits until it is wanted.
    get args() {
      return call.args.flatMap((each): Argument[] => (each.isSpread ? reading.fieldsOf(each) : [each]));
    },
  };
}

/** The calls that made a value, the last one first, by any arm of a choice. It asks about no condition. */
export function callsBehind(value: Value, evaluator: Evaluator): { root: Value; calls: Call[] } {
  const calls: Call[] = [];
  let root = evaluator.reduce(value);
  for (let left = MAX_LINKS; left > 0 && (root.kind === "call" || root.kind === "choice"); left--) {
    if (root.kind === "choice") {
      const yes = evaluator.reduce(root.yes);
      root = yes.kind === "constant" ? evaluator.reduce(root.no) : yes;
      continue;
    }
    calls.push(root);
    root = evaluator.reduce(receiverOf(root));
    if (!linkOf(calls.at(-1) as Call).method) break;
  }
  return { root, calls };
}

interface Descent {
  readonly root: Value;
  /** The last call first. */
  readonly calls: Call[];
  /** For each call, the values that stood for its result; and last, those that stood for the root. */
  readonly aliases: Value[][];
}

function descend(value: Value, reading: Reading, isStart: (call: Call) => boolean): Descent {
  const calls: Call[] = [];
  const aliases: Value[][] = [];
  for (let written = value, hasStarted = false; ;) {
    const own = [written];
    // The result of one of the project's functions is known by its call too.
    while (written.kind === "choice" && reading.world.holds(written.when) !== undefined)
      own.push((written = reading.world.holds(written.when) ? written.yes : written.no));
    const settled = reading.world.settle(written);
    aliases.push([...new Set([...own.filter(({ kind }) => kind !== "choice"), settled])]);
    if (hasStarted || settled.kind !== "call" || calls.length >= MAX_LINKS) return { root: settled, calls, aliases };
    calls.push(settled);
    hasStarted = isStart(settled) || !linkOf(settled).method;
    written = receiverOf(settled);
  }
}

/** The steps of a builder whose every method returns a new one. It goes back as far as a call that `isStart`. */
export function chainOf(value: Value, reading: Reading, isStart: (call: Call) => boolean = () => false): Chain {
  const { root, calls } = descend(value, reading, isStart);
  return { root, steps: calls.toReversed().map((call) => stepOf(call, reading)), isOpen: false };
}

export interface Mutability {
  /** The call that makes the builder. Where there is none, the root is the builder, as a callback's argument is. */
  readonly isStart?: (call: Call) => boolean;
  /** The methods that leave the builder as it is, and give something else. */
  readonly leaves: RegExp;
  /** Of those, the ones that give a copy. */
  readonly copies?: RegExp;
}

/** Runs the project's functions that a builder is given to. False if it is given to code that may change it unseen. */
function followHandovers(builder: Value, asOf: number, reading: Reading, receivers: Set<Value>): boolean {
  const { evaluator, world } = reading;
  let isSeen = true;
  for (const { call, guard } of evaluator.trace.callsGiven(builder)) {
    const parent = call.node.parent?.type === "AwaitExpression" ? call.node.parent.parent : call.node.parent;
    if (
      (call.isOwn && call.step > asOf) ||
      /\b(console|log|logger)\./.test(call.module.program.sourceOf(call.callee.node))
    )
      continue;
    const isOwnFunction = evaluator.reduce(call.callee).kind === "function";
    // A builder that is given to another one's method is its subquery.
    const isSubquery =
      call.callee.kind === "member" &&
      call.callee.object.kind !== "instance" &&
      /where|join|with|union|from|select|having/i.test(linkOf(call).method);
    if (isOwnFunction && evaluator.reduce(call) === builder) receivers.add(call);
    if (!isOwnFunction && !isSubquery && parent?.type === "ExpressionStatement" && world.holds(guard) !== false)
      isSeen = false;
  }
  return isSeen;
}

/** The steps of a builder that is changed in place: its chain, and every call that was made on it before it is used. */
export function historyOf(value: Value, reading: Reading, { isStart, leaves, copies }: Mutability): Chain {
  const { evaluator, world } = reading;
  const { root, calls, aliases } = descend(value, reading, isStart ?? (() => false));
  const hasStart = !!calls[0] && (!!isStart?.(calls.at(-1) as Call) || !linkOf(calls.at(-1) as Call).method);
  const all = new Set(calls);
  let isOpen = false;
  // A callback may be run after the site, and all that it does counts.
  let asOf = root.kind === "parameter" && !hasStart ? Infinity : world.site.step;
  for (const [index, values] of aliases.slice(0, hasStart ? -1 : undefined).entries()) {
    const receivers = new Set(values);
    for (const receiver of receivers) {
      isOpen ||= !followHandovers(receiver, asOf, reading, receivers);
      for (const { call, guard } of evaluator.trace.callsOn(receiver)) {
        if (all.has(call) || (call.isOwn && call.step > asOf) || leaves.test(linkOf(call).method)) continue;
        const holds = world.holds(guard);
        isOpen ||= holds === undefined;
        if (!holds) continue;
        all.add(call);
        receivers.add(call);
      }
    }
    const made = calls[index];
    if (made?.isOwn && copies?.test(linkOf(made).method)) asOf = made.step;
  }
  return { root, steps: inOrder(calls.toReversed(), all).map((call) => stepOf(call, reading)), isOpen };
}

/** A function's calls are timed when it is first followed, so the chain itself is the surer guide to order. */
function inOrder(chain: readonly Call[], all: ReadonlySet<Call>): Call[] {
  const ordered = [...chain];
  for (const call of [...all].filter((each) => !chain.includes(each)).sort((a, b) => a.step - b.step)) {
    const later = call.isOwn
      ? ordered.findIndex((each, index) => index > 0 && each.isOwn && each.step > call.step)
      : -1;
    ordered.splice(later < 0 ? ordered.length : later, 0, call);
  }
  return ordered;
}
