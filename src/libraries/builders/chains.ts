import type { Node } from "oxc-parser";
import { unwrap } from "../../typescript/program.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import type { MethodCall } from "../../typescript/values/frame.ts";
import {
  anything,
  armsOf,
  awaitedIn,
  methodOf,
  type Call,
  type Closure,
  type Value,
} from "../../typescript/values/value.ts";
import { Guards } from "./guards.ts";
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

export function receiverOf({ callee }: Call): Value {
  return callee.kind === "member" ? callee.object : callee;
}

export function stepOf(call: Call, reading: Reading): Step {
  reading.desk.used.add(call.node);
  const callee = "callee" in call.node ? unwrap(call.node.callee) : call.node;
  return {
    method: methodOf(call),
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
    if (!methodOf(calls.at(-1))) break;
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

/** The values that one stands for in turn, through choices and the project's functions. The last is settled. */
function aliasesOf(written: Value, { evaluator }: Reading, guards: Guards, survivesAwait = false): Value[] {
  const aliases: Value[] = [];
  for (let value = written, left = MAX_LINKS; left > 0; left--) {
    if (value.kind === "choice") {
      const holds = guards.holds(value.when);
      // Either arm shows what the query is, and the other may add anything to it.
      guards.hasGuessed ||= holds === undefined;
      value = holds ? value.yes : value.no;
      continue;
    }
    aliases.push(value);
    const reduced = (survivesAwait && awaitedIn(value)) || evaluator.reduce(value);
    if (reduced === value) return aliases;
    value = evaluator.trace.results.get(value) ?? reduced;
  }
  return [...aliases, anything(written)];
}

function descend(
  value: Value,
  reading: Reading,
  guards: Guards,
  { isStart, survivesAwait }: Partial<Mutability>,
): Descent {
  const calls: Call[] = [];
  const aliases: Value[][] = [];
  for (let written = value, hasStarted = false; ;) {
    const own = aliasesOf(written, reading, guards, survivesAwait);
    const settled = own.at(-1) as Value;
    aliases.push(own);
    if (hasStarted || settled.kind !== "call" || calls.length >= MAX_LINKS) return { root: settled, calls, aliases };
    for (const { node } of own) reading.desk.used.add(node);
    calls.push(settled);
    hasStarted = !!isStart?.(settled) || !methodOf(settled);
    written = receiverOf(settled);
  }
}

/** The steps of a builder whose every method returns a new one. It goes back as far as a call that `isStart`. */
export function chainOf(value: Value, reading: Reading, isStart?: (call: Call) => boolean): Chain {
  const guards = new Guards(reading);
  const { root, calls } = descend(value, reading, guards, isStart ? { isStart } : {});
  return { root, steps: calls.toReversed().map((call) => stepOf(call, reading)), isOpen: guards.hasGuessed };
}

export interface Mutability {
  /** The call that makes the builder. Where there is none, the root is the builder, as a callback's argument is. */
  readonly isStart?: (call: Call) => boolean;
  /** The methods that leave the builder as it is, and give something else. */
  readonly leaves: RegExp;
  /** Of those, the ones that give a copy. */
  readonly copies?: RegExp;
  /** It is no promise, so to await it gives the builder itself. */
  readonly survivesAwait?: boolean;
}

/** When a call was made: the steps of the calls that led to it, and then its own. */
type Moment = readonly number[];

function momentOf(call: Call): Moment {
  return [...(call.via ? momentOf(call.via) : []), call.step];
}

function compare(a: Moment, b: Moment): number {
  const index = a.findIndex((step, at) => step !== b[at]);
  return index < 0 ? 0 : (a[index] ?? 0) - (b[index] ?? Infinity);
}

function inOrder(a: Call, b: Call): number {
  return compare(momentOf(a), momentOf(b));
}

/** The methods that take a builder as a subquery, and leave it as it is. */
const TAKES_SUBQUERY = [
  /^(or|and)?(where|having)(Not)?(In|Exists|Raw)?$/i,
  /^(inner|left|right|full|cross)?(Outer)?join(Raw)?$/i,
  /^(with|withRecursive|union|unionAll|from|select|addSelect|insert|update|raw)$/,
];

/** The calls that were made on one builder, under whatever name. */
class Changes {
  readonly calls: Set<Call>;
  isOpen = false;
  private readonly reading: Reading;
  private readonly guards: Guards;
  private readonly leaves: RegExp;

  constructor(chain: readonly Call[], reading: Reading, guards: Guards, leaves: RegExp) {
    this.calls = new Set(chain);
    this.reading = reading;
    this.guards = guards;
    this.leaves = leaves;
  }

  gather(aliases: readonly Value[], asOf: Moment): void {
    const { trace } = this.reading.evaluator;
    const isInTime = ({ call }: MethodCall): boolean => compare(momentOf(call), asOf) <= 0;
    const receivers = new Set(aliases);
    for (const receiver of receivers) {
      // Following one function may show that it hands the builder to another.
      for (const given of trace.callsGiven(receiver)) if (isInTime(given)) this.follow(given, receivers);
      for (const { call, guard } of trace.callsOn(receiver).filter(isInTime)) {
        if (this.calls.has(call) || this.leaves.test(methodOf(call))) continue;
        const holds = this.guards.holds(guard);
        this.isOpen ||= holds === undefined;
        if (!holds) continue;
        this.calls.add(call);
        receivers.add(call);
      }
    }
  }

  /** Runs the function that a builder is given to. One that is not seen changes it if its result is thrown away. */
  private follow({ call, guard }: MethodCall, receivers: Set<Value>): void {
    const { evaluator } = this.reading;
    if (evaluator.reduce(call.callee).kind === "function") {
      const results = armsOf(evaluator.reduce(call)).map(({ value }) => value);
      this.isOpen ||= results.some((each) => each.kind === "unknown" && each.isOpen);
      const isBuilder = (value: Value): boolean =>
        receivers.has(value) || (value.kind === "call" && this.isChange(value) && isBuilder(receiverOf(value)));
      if (results.every(isBuilder)) receivers.add(call);
      return;
    }
    const { parent } = call.node.parent?.type === "AwaitExpression" ? call.node.parent : call.node;
    const isLogged = /\b(console|log|logger)\./.test(call.module.program.sourceOf(call.callee.node));
    const isSubquery = TAKES_SUBQUERY.some((names) => names.test(methodOf(call)));
    if (parent?.type === "ExpressionStatement" && !isLogged && !isSubquery)
      this.isOpen ||= this.guards.holds(guard) !== false;
  }

  private isChange(call: Call): boolean {
    const method = methodOf(call);
    return !!method && !this.leaves.test(method);
  }
}

/** The steps of a builder that is changed in place: its chain, and every call that was made on it before it is used. */
export function historyOf(value: Value, reading: Reading, mutability: Mutability): Chain {
  const { isStart, leaves, copies } = mutability;
  const guards = new Guards(reading);
  const { root, calls, aliases } = descend(value, reading, guards, mutability);
  const first = calls.at(-1);
  const hasStart = !!first && (!!isStart?.(first) || !methodOf(first));
  const changes = new Changes(calls, reading, guards, leaves);
  // A callback may be run after the site, and all that it does counts.
  const isInCallback = (root.kind === "parameter" && !hasStart) || (!!calls[0] && isRunLate(calls[0], reading));
  let asOf: Moment = [isInCallback ? Infinity : reading.world.site.step];
  for (const [index, values] of aliases.slice(0, hasStart ? -1 : undefined).entries()) {
    changes.gather(values, asOf);
    const made = calls[index];
    if (made && copies?.test(methodOf(made))) asOf = momentOf(made);
  }
  const steps = sorted(calls, changes.calls).map((call) => stepOf(call, reading));
  return { root, steps, isOpen: changes.isOpen || guards.hasGuessed };
}

/** A getter is run when it is first asked about, but no link of a chain can be later than the next. */
function sorted(chain: readonly Call[], all: ReadonlySet<Call>): Call[] {
  const moments = new Map<Call, Moment>();
  let next: Moment = [Infinity];
  for (const call of chain) {
    if (compare(momentOf(call), next) < 0) next = momentOf(call);
    moments.set(call, next);
  }
  const timeOf = (call: Call): Moment => moments.get(call) ?? momentOf(call);
  return [...new Set([...chain.toReversed(), ...all])].sort((a, b) => compare(timeOf(a), timeOf(b)));
}

function isRunLate(call: Call, { world }: Reading): boolean {
  return compare(momentOf(call), [world.site.step]) > 0;
}

/** What a callback does to the builder that it gets, as `this` or as its first argument. Undefined if it is not seen. */
export function historyOfCallback(
  callback: Value,
  reading: Reading,
  mutability: Mutability,
  more: readonly Value[] = [],
): Chain | undefined {
  const closure = reading.settle({ value: callback, node: callback.node });
  if (closure.kind !== "function") return undefined;
  const builders = more.length > 0 ? runWith(closure, more, reading) : buildersOf(closure, reading);
  const histories = builders.map((builder) => historyOf(builder, reading, mutability));
  return {
    root: closure,
    steps: histories.flatMap(({ steps }) => steps).sort((a, b) => inOrder(a.call, b.call)),
    isOpen: histories.some(({ isOpen }) => isOpen),
  };
}

function buildersOf(closure: Closure, { evaluator }: Reading): Value[] {
  const { self, parameters = [] } = evaluator.invocationOf(closure) ?? {};
  return [self, parameters[0]].flatMap((each) => (each?.kind === "parameter" ? each : []));
}

function runWith(closure: Closure, more: readonly Value[], { evaluator }: Reading): Value[] {
  const { node, module } = closure;
  const builder: Value = { kind: "parameter", index: 0, of: closure, givenTo: undefined, node, module };
  evaluator.call({ ...closure, self: closure.self ?? builder }, [builder, ...more]);
  return [builder];
}
