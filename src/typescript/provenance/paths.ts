import type { Node } from "oxc-parser";
import { oneOf } from "../../source/patterns.ts";
import { pathOf } from "../program.ts";
import type { Evaluator } from "../values/evaluator.ts";
import { linkOf } from "../values/shapes.ts";
import { methodOf, type Call, type Choice, type Collection, type Parameter, type Value } from "../values/value.ts";
import type { Conventions } from "./conventions.ts";

/**
 * Where a value is read from, with conversions left out: `Number(req.params.id)` is `req`, then `params` and `id`. A
 * list and any one of its members have the same path.
 */
export interface Path {
  readonly root: Value;
  /** A method's name has `()` after it, and its argument comes next. */
  readonly keys: readonly string[];
  /** The calls and tagged templates whose result it is part of. */
  readonly results: readonly Node[];
  /** It is used only where another value is missing. */
  readonly isFallback: boolean;
}

type Rest = Omit<Path, "root">;

const WHOLE: Rest = { keys: [], results: [], isFallback: false };
const MAX_STEPS = 2000;

const CONVERTS = oneOf(`Number String BigInt parseInt parseFloat Number[.]parse(Int|Float) decodeURIComponent
  structuredClone JSON[.](parse|stringify) Array[.]from Object[.](values|freeze|fromEntries) Promise[.](all|resolve)
  URL URLSearchParams`);
const CONTAINERS = /^(Set|Map)$/;
/** Methods that give their receiver back in another form, or some of its members. */
const KEEPS = oneOf(`toString valueOf trim toLowerCase toUpperCase split join filter find findLast at slice sort
  toSorted reverse toReversed flat pop shift values entries clone catch finally`);
const LOOKS_UP = /^(get|getAll)$/;
/** Methods whose callback is given their receiver, or each of its members. */
const VISITS = /^(map|flatMap|forEach|filter|find|findLast|some|every|then)$/;
const MAPS = /^(map|flatMap|then)$/;

export function isMethodKey(key: string): boolean {
  return key.endsWith("()");
}

export function startsWith(keys: readonly string[], start: readonly string[]): boolean {
  return start.every((key, index) => keys[index] === key);
}

function isIndex(key: string | undefined): boolean {
  return /^\d+$/.test(key ?? "");
}

function under(rest: Rest, ...keys: string[]): Rest {
  return { ...rest, keys: [...keys, ...rest.keys] };
}

/** Traces values back to where they are read from. It follows no function of the project, since that could check them. */
export class Paths {
  private readonly evaluator: Evaluator;
  private readonly conventions: Conventions;
  private readonly openContainers = new Set<Call>();
  private stepsLeft = 0;

  constructor(evaluator: Evaluator, conventions: Conventions) {
    this.evaluator = evaluator;
    this.conventions = conventions;
  }

  /** One for each thing that a value, or its member under `keys`, may be. A constant has none. */
  of(value: Value, keys: readonly string[] = []): Path[] {
    this.stepsLeft = MAX_STEPS;
    this.openContainers.clear();
    return this.trace(value, { ...WHOLE, keys });
  }

  /** The same, and all that it holds as an object, a text or a sum. */
  within(value: Value): Path[] {
    const all = this.of(value);
    const opened = new Set<Value>();
    for (const { root } of all) {
      if (opened.has(root) || opened.size > MAX_STEPS) continue;
      opened.add(root);
      for (const part of partsOf(root)) all.push(...this.of(part));
    }
    return all;
  }

  /** Whether `inner` is `outer` or a part of it. */
  holds(outer: Path, inner: Path): boolean {
    if (!startsWith(inner.keys, outer.keys)) return false;
    const { identities } = this.evaluator;
    const [a, b] = [outer.root, inner.root];
    return a === b || (a.kind === "call" && b.kind === "call" && identities.of(a) === identities.of(b));
  }

  /** Whether all that a call does is to give a value back in another form. */
  isConversion(callee: string): boolean {
    const { converts, convertsToData } = this.conventions;
    return [CONVERTS, CONTAINERS, converts, convertsToData].some((names) => names.test(callee));
  }

  private trace(value: Value, rest: Rest): Path[] {
    const itself = [{ ...rest, root: value }];
    if (this.stepsLeft-- <= 0) return itself;
    switch (value.kind) {
      case "constant":
        return [];
      case "member":
        return this.trace(value.object, typeof value.key === "string" ? under(rest, value.key) : rest);
      case "choice":
        return this.arms(value, rest);
      case "array":
        return this.items(value, rest);
      case "object":
        return rest.keys.length > 0 ? this.property(value, rest) : itself;
      case "joined":
        return this.trace(value.list, rest);
      case "concatenation": {
        const [only, other] = value.parts.filter((part) => part.value.kind !== "constant" || part.value.value !== "");
        return only && !other ? this.trace(only.value, rest) : itself;
      }
      case "operation": {
        const [operand] = /^(await|yield|\+|\.\.\.)$/.test(value.operator) ? value.operands : [];
        return operand ? this.trace(operand, rest) : itself;
      }
      case "parameter":
        return this.parameter(value, rest) ?? itself;
      case "tagged":
        return [{ ...rest, root: value, results: [...rest.results, value.node] }];
      case "call":
        return this.call(value, { ...rest, results: [...rest.results, value.node] });
      default:
        return itself;
    }
  }

  private arms({ when, yes, no }: Choice, rest: Rest): Path[] {
    const isDefault = when.length === 1 && when[0]?.test === yes;
    return [...this.trace(yes, rest), ...this.trace(no, isDefault ? { ...rest, isFallback: true } : rest)];
  }

  private items(list: Collection, rest: Rest): Path[] {
    const entries = ownEntriesOf(list);
    const [key, ...keys] = rest.keys;
    const inner = isIndex(key) ? { ...rest, keys } : rest;
    const isFixed = entries.every(({ when, isSpread, isFirst }) => when.length === 0 && !isSpread && !isFirst);
    const picked = isIndex(key) && isFixed ? entries.slice(Number(key), Number(key) + 1) : entries;
    return picked.flatMap(({ value }) => this.trace(value, inner));
  }

  private property(object: Collection, rest: Rest): Path[] {
    const [key, ...keys] = rest.keys;
    const entries = ownEntriesOf(object);
    const last = entries.findLastIndex((entry) => entry.key === key && entry.when.length === 0);
    const isNamed = entries.some((entry) => entry.key === key);
    return entries.slice(Math.max(last, 0)).flatMap((entry) => {
      if (entry.isSpread) return this.trace(entry.value, { ...rest, isFallback: rest.isFallback || isNamed });
      return entry.key === key || entry.computed ? this.trace(entry.value, { ...rest, keys }) : [];
    });
  }

  private parameter({ givenTo, index }: Parameter, rest: Rest): Path[] | undefined {
    if (givenTo?.callee.kind !== "member") return undefined;
    const method = methodOf(givenTo);
    const isMember = method === "reduce" ? index === 1 : index === 0 && VISITS.test(method);
    return isMember ? this.trace(givenTo.callee.object, rest) : undefined;
  }

  private call(call: Call, rest: Rest): Path[] {
    const { args } = linkOf(call);
    const [first] = args;
    const name = pathOf(call.node.type === "NewExpression" ? call.node.callee : call.node);
    const all = (values: readonly Value[]): Path[] => values.flatMap((value) => this.trace(value, rest));
    if (call.isNew && CONTAINERS.test(name)) return this.contents(call, rest);
    if (first && this.conventions.convertsToData.test(name) && rest.keys[0] === "data")
      return this.trace(first, { ...rest, keys: rest.keys.slice(1) });
    const isConverted = CONVERTS.test(name) || this.conventions.converts.test(name);
    if (first && isConverted) return this.trace(first, rest);
    if (this.conventions.runsCallback.test(name)) {
      const given = args.find(({ kind }) => kind === "function" || kind === "array");
      if (given) return all([this.resultOf(given, call) ?? given]);
    }
    return call.callee.kind === "member" ? this.method(call, call.callee.object, rest) : [{ ...rest, root: call }];
  }

  private method(call: Call, receiver: Value, rest: Rest): Path[] {
    const { method, args } = linkOf(call);
    const [first] = args;
    if (method === "concat") return [receiver, ...args].flatMap((value) => this.trace(value, rest));
    const keepsEach = MAPS.test(method) && first?.kind === "global" && CONVERTS.test(first.name);
    if (KEEPS.test(method) || keepsEach) return this.trace(receiver, rest);
    const mapped = first && MAPS.test(method) ? this.resultOf(first, call) : undefined;
    if (mapped) return this.trace(mapped, isIndex(rest.keys[0]) ? { ...rest, keys: rest.keys.slice(1) } : rest);
    const [only, other] = args;
    const text = only?.kind === "constant" && !other ? [String(only.value)] : undefined;
    if (LOOKS_UP.test(method) && text) return this.trace(receiver, under(rest, ...text));
    // Calls with other arguments are other values, so the arguments are part of the path.
    const given = text ?? args.map((value) => `${this.evaluator.identities.of(value)}()`);
    return this.trace(receiver, under(rest, `${method}()`, ...given));
  }

  private resultOf(callback: Value, call: Call): Value | undefined {
    return callback.kind === "function" ? this.evaluator.invocationOf(callback, call)?.result : undefined;
  }

  /** What is put into a Map or Set is often made from what it already holds. */
  private contents(container: Call, rest: Rest): Path[] {
    if (this.openContainers.has(container)) return [];
    this.openContainers.add(container);
    const paths = [...linkOf(container).args, ...this.addedTo(container)].flatMap((value) => this.trace(value, rest));
    this.openContainers.delete(container);
    return paths;
  }

  private addedTo(container: Call): Value[] {
    return this.evaluator.trace.callsOn(container).flatMap(({ call }) => {
      const { method, args } = linkOf(call);
      return /^(add|set)$/.test(method) ? args.slice(-1) : [];
    });
  }
}

function ownEntriesOf({ entries }: Collection): Collection["entries"] {
  return entries.filter(({ handedAs }) => handedAs === undefined);
}

function partsOf(value: Value): readonly Value[] {
  if (value.kind === "object") return ownEntriesOf(value).map((entry) => entry.value);
  return value.kind === "concatenation" ? value.parts.map((part) => part.value) : [];
}
