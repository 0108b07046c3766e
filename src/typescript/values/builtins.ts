import { entryOf, spreadOf } from "./collections.ts";
import type { Evaluator } from "./evaluator.ts";
import { armsOf, constant, nextStep, unknown, type Call, type Collection, type Entry, type Value } from "./value.ts";

interface Use {
  readonly call: Call;
  readonly receiver: Value;
  readonly args: readonly Value[];
  readonly evaluator: Evaluator;
}

/** Undefined leaves the call as a term. */
type Builtin = (use: Use) => Value | undefined;

function made(kind: Collection["kind"], entries: Entry[], { node, module, guard }: Call): Collection {
  return { kind, entries, node, module, frame: module.frame, guard, step: nextStep() };
}

/** Maps what is known of a list, and keeps the rest unknown. */
function eachKnown(list: Value | undefined, { call, evaluator }: Use, map: (entry: Entry) => Entry): Value | undefined {
  const entries = list && evaluator.entriesOf(list);
  if (!entries?.some(({ isSpread }) => !isSpread) && entries?.length !== 0) return undefined;
  const rest = (entry: Entry): Entry => ({ ...entry, value: unknown(call) });
  return made(
    "array",
    entries?.map((entry) => ({ ...(entry.isSpread ? rest(entry) : map(entry)), key: undefined })) ?? [],
    call,
  );
}

function mapped(use: Use, isFlat: boolean): Value | undefined {
  const callback = use.args[0] && use.evaluator.reduce(use.args[0]);
  if (callback?.kind !== "function") return undefined;
  return eachKnown(use.receiver, use, (entry) => {
    const value = use.evaluator.call(callback, [entry.value, unknown(use.call)]);
    return { ...entry, value, isSpread: isFlat };
  });
}

/** `filter(Boolean)` and its like only drop what is missing. */
function filtered(use: Use): Value | undefined {
  const { call, evaluator, args } = use;
  const callback = args[0] && evaluator.reduce(args[0]);
  return eachKnown(use.receiver, use, (entry) => {
    const verdict = callback?.kind === "function" ? evaluator.call(callback, [entry.value]) : entry.value;
    const test: Value = {
      kind: "operation",
      operator: "keeps",
      operands: [verdict],
      node: call.node,
      module: call.module,
    };
    return { ...entry, when: [...entry.when, { test, isTrue: true }] };
  });
}

function concatenated({ call, receiver, evaluator }: Use): Value {
  const all = [entryOf(receiver, call.node), ...call.args];
  if (receiver.kind !== "array") {
    const parts = all.map(({ value, node }) => ({ value, start: node.start, end: node.end }));
    return { kind: "concatenation", parts, node: call.node, module: call.module };
  }
  const isItem = ({ value }: Entry): boolean => /^(constant|concatenation|tagged)$/.test(evaluator.reduce(value).kind);
  return made(
    "array",
    all.map((entry) => (isItem(entry) ? entry : spreadOf(entry.value, entry.node))),
    call,
  );
}

function recased(change: (text: string) => string): Builtin {
  return ({ call, receiver, evaluator }) => {
    const text = evaluator.textOf(receiver);
    return text === undefined ? undefined : constant(change(text), call);
  };
}

function keyOf({ key }: Entry, call: Call): Value {
  return key === undefined ? unknown(call) : constant(key, call);
}

const same: Builtin = ({ receiver }) => receiver;
const first: Builtin = ({ args }) => args[0];

/** The methods of arrays and strings. */
const METHODS = new Map<string, Builtin>(
  Object.entries({
    join: ({ call, receiver, args }: Use): Value => {
      const separator = args[0] ?? constant(",", call);
      return { kind: "joined", list: receiver, separator, node: call.node, module: call.module };
    },
    map: (use: Use) => mapped(use, false),
    flatMap: (use: Use) => mapped(use, true),
    filter: filtered,
    concat: concatenated,
    trim: same,
    trimStart: same,
    trimEnd: same,
    toLowerCase: recased((text) => text.toLowerCase()),
    toUpperCase: recased((text) => text.toUpperCase()),
  }),
);

const GLOBALS = new Map<string, Builtin>(
  Object.entries({
    "Object.freeze": first,
    "Promise.resolve": first,
    "Object.keys": (use: Use) => eachKnown(use.args[0], use, (entry) => ({ ...entry, value: keyOf(entry, use.call) })),
    "Object.values": (use: Use) => eachKnown(use.args[0], use, (entry) => entry),
    "Object.entries": (use: Use) =>
      eachKnown(use.args[0], use, (entry) => {
        const pair = [keyOf(entry, use.call), entry.value].map((each) => entryOf(each, entry.node));
        return { ...entry, value: made("array", pair, use.call) };
      }),
  }),
);

function isArrayOrText(value: Value, evaluator: Evaluator): boolean {
  if (value.kind === "choice")
    return armsOf(value).some((arm) => isArrayOrText(evaluator.reduce(arm.value), evaluator));
  return value.kind === "constant"
    ? typeof value.value === "string"
    : /^(array|concatenation|joined)$/.test(value.kind);
}

/** The result of a call of one of JavaScript's own methods, where it can be known. */
export function callBuiltin(call: Call, receiver: Value, method: string, evaluator: Evaluator): Value | undefined {
  const isGlobal = receiver.kind === "global";
  const builtin = isGlobal ? GLOBALS.get(`${receiver.name}.${method}`) : METHODS.get(method);
  if (!builtin || !(isGlobal || isArrayOrText(receiver, evaluator))) return undefined;
  return builtin({ call, receiver, args: call.args.map(({ value }) => value), evaluator });
}
