import type { Node } from "oxc-parser";
import { isChange, isFunction, ownerOf, unwrap } from "../program.ts";
import { callBuiltin } from "./builtins.ts";
import { invoke, invokeAlone, parametersOf, type Caller } from "./calls.ts";
import { evaluateIn, instanceOf, isSettled, membersOf, nameOf } from "./classes.ts";
import { entryOf, lookUp } from "./collections.ts";
import { evaluate } from "./expressions.ts";
import { Trace, type Frame, type Invocation, type Site } from "./frame.ts";
import { Identities } from "./identity.ts";
import type { Imports, Module } from "./module.ts";
import {
  ALWAYS,
  anything,
  awaitedIn,
  boundTo,
  choice,
  isCollection,
  member,
  methodOf,
  nextStep,
  unless,
  type Call,
  type ClassValue,
  type Closure,
  type Entry,
  type Guard,
  type Import,
  type Member,
  type Value,
} from "./value.ts";

const MAX_DEPTH = 12;
const MAX_RECURSION = 3;
const MAX_ENTRIES = 5000;

class TooMuchWork extends Error {}

/** A value's place in a package: `["DataTypes", "UUID"]` in `sequelize`. */
interface Origin {
  readonly from: string;
  readonly path: readonly string[];
}

/**
 * Works out what values are, without running anything. Other modules and the project's functions are followed only
 * when a value that depends on them is asked about.
 */
export class Evaluator {
  readonly trace = new Trace();
  readonly identities = new Identities(this);
  private readonly imports: Imports;
  private readonly reduced = new Map<Value, Value>();
  private depth = 0;
  private workLeft = Infinity;

  /** An eager one runs each of the project's functions where it is called, for what it does besides returning. */
  constructor(imports: Imports, pace: "lazy" | "eager" = "lazy") {
    this.imports = imports;
    if (pace === "eager") this.trace.reduce = (value) => this.reduce(value);
    this.trace.itemsOf = (list) => {
      const entries = this.entriesOf(list);
      return entries.some(({ isSpread }) => isSpread) ? undefined : entries;
    };
  }

  /** Undefined if the work takes more steps than are allowed. Nested choices can make it grow exponentially. */
  within<T>(steps: number, work: () => T): T | undefined {
    this.workLeft = steps;
    try {
      return work();
    } catch (error) {
      if (error instanceof TooMuchWork) return undefined;
      throw error;
    } finally {
      this.workLeft = Infinity;
      this.trace.running.clear();
    }
  }

  /** What an expression gives where it stands, in a module that was run with this evaluator's trace. */
  siteOf(written: Node, module: Module): Site {
    const node = unwrap(written);
    const frame = this.frameOf(ownerOf(node), module);
    // Running a function passes over dead code, defaults, decorators and the properties of classes.
    return this.trace.sites.get(node) ?? { value: evaluate(node, frame), guard: frame.guard, step: nextStep() };
  }

  /** Runs a function that has not been run for its own sake, and so records its sites. */
  frameOf(node: Node, module: Module): Frame {
    const outer = isFunction(node) ? this.frameOf(ownerOf(node), module) : module.frame;
    if (!this.trace.frames.has(node)) {
      const guard = this.trace.sites.get(node)?.guard ?? ALWAYS;
      const closure: Closure = { kind: "function", node, module, frame: outer, self: this.selfOf(node, module) };
      invokeAlone(closure, { trace: this.trace, guard, depth: 0 });
    }
    return this.trace.frames.get(node) ?? outer;
  }

  private selfOf({ parent }: Node, module: Module): Value | undefined {
    const around = parent?.parent?.type === "ClassBody" ? parent.parent.parent : undefined;
    const owner = around ? this.siteOf(around, module).value : undefined;
    if (owner?.kind !== "class") return undefined;
    return parent && "static" in parent && parent.static ? owner : instanceOf(owner);
  }

  private get caller(): Caller {
    return { trace: this.trace, guard: ALWAYS, depth: this.depth };
  }

  call(closure: Closure, args: readonly Value[]): Value {
    return invoke(
      closure,
      args.map((value) => entryOf(value, value.node)),
      this.caller,
    );
  }

  /** How a callback runs when a library calls it. Undefined for what is not a known function. */
  invocationOf(callback: Value | undefined, givenTo?: Call): Invocation | undefined {
    const closure = callback && this.reduce(callback);
    return closure?.kind === "function" ? invokeAlone(closure, this.caller, givenTo) : undefined;
  }

  /** Follows imports, members and calls as far as they are known. The arms of a choice are left as they are. */
  reduce(value: Value): Value {
    if (this.workLeft-- <= 0) throw new TooMuchWork();
    const { kind } = value;
    if (kind !== "import" && kind !== "member" && kind !== "call" && kind !== "operation") return value;
    const known = this.reduced.get(value);
    if (known) return known;
    // A value that depends on itself finds this.
    this.reduced.set(value, anything(value));
    const result = this.step(value);
    this.reduced.set(value, result);
    if (result !== value && !this.reduced.has(result)) this.reduced.set(result, result);
    return result;
  }

  private step(value: Value): Value {
    if (value.kind === "import") return this.imported(value);
    if (value.kind === "member") return this.member(value);
    if (value.kind === "call") return this.called(value);
    const awaited = awaitedIn(value);
    // What is awaited is mostly rows, so only a module is worth following, unless all has been run already.
    return awaited && (awaited.kind === "import" || this.trace.reduce) ? this.reduce(awaited) : value;
  }

  private imported(value: Import): Value {
    const module = this.imports.load(value.from, value.module.path);
    const found = module && (value.name === "*" ? module.whole : this.exportOf(module, value.name, new Set()));
    return found ? this.reduce(found) : value;
  }

  /** Undefined for what is not one of the project's files. */
  moduleAt(specifier: string, { path }: Module): Module | undefined {
    return this.imports.load(specifier, path);
  }

  /** The project's modules that a module exports all of. */
  modulesPassedOnBy({ passedOn, path }: Module): Module[] {
    return passedOn.flatMap((specifier) => this.imports.load(specifier, path) ?? []);
  }

  private exportOf(module: Module, name: string, seen: Set<Module>): Value | undefined {
    const own = module.exported(name);
    if (own || seen.has(module)) return own;
    seen.add(module);
    for (const specifier of module.passedOn) {
      const other = this.imports.load(specifier, module.path, name);
      const found = other && !other.whole ? this.exportOf(other, name, seen) : undefined;
      if (found) return found;
    }
    // It can only come from a package, and there is just one that it could be.
    const [only, other] = module.passedOn.filter((specifier) => !specifier.startsWith("."));
    const isPackage = only !== undefined && !other && !this.imports.load(only, module.path);
    return isPackage ? { kind: "import", from: only, name, node: module.program.root, module } : undefined;
  }

  private member(value: Member): Value {
    const object = this.reduce(value.object);
    if (object.kind === "choice")
      return choice(object.when, member(object.yes, value.key, value), member(object.no, value.key, value), value);
    const computed = typeof value.key === "string" ? undefined : this.reduce(value.key);
    if (computed?.kind === "choice")
      return choice(computed.when, member(object, computed.yes, value), member(object, computed.no, value), value);
    const key = computed ? this.textOf(computed) : (value.key as string);
    const found = key === undefined ? undefined : this.held(object, key, value);
    if (found && (found.kind !== "member" || found.object !== object)) return this.reduce(found);
    return object === value.object && (key ?? value.key) === value.key
      ? value
      : member(object, key ?? value.key, value);
  }

  private held(object: Value, key: string, place: Member): Value | undefined {
    const { node, module } = place;
    if (object.kind === "import" && object.name === "*") return { ...object, name: key, node };
    if (object.kind === "constant" && typeof object.value !== "string")
      return { ...object, value: undefined, node, module };
    if (object.kind === "class") return this.classMember(object, key, object);
    if (object.kind === "instance") return this.classMember(object.of, key, object);
    return isCollection(object) ? lookUp(object, this.entriesOf(object), key, place) : undefined;
  }

  /** A class and those that it extends, as far as they are the project's. */
  lineageOf(value: ClassValue): ClassValue[] {
    const lineage = [value];
    for (const each of lineage) {
      const parent = this.parentOf(each);
      if (parent?.kind === "class" && lineage.length < MAX_DEPTH) lineage.push(parent);
    }
    return lineage;
  }

  parentOf(value: ClassValue): Value | undefined {
    const { superClass } = value.node;
    return superClass ? this.reduce(evaluateIn(value, superClass, value, this.trace)) : undefined;
  }

  private classMember(of: ClassValue, key: string, self: Value): Value | undefined {
    for (const owner of this.lineageOf(of)) {
      const found = membersOf(owner).findLast((each) => nameOf(each) === key && each.static === (self === of));
      if (!found) continue;
      // An eager run starts from the very class, so no subclass stands in for it.
      if (!found.value || !(this.trace.reduce || isSettled(found, owner))) return undefined;
      if (found.type === "PropertyDefinition") return evaluateIn(owner, found.value, self, this.trace);
      const method: Closure = { kind: "function", node: found.value, module: owner.module, frame: owner.frame, self };
      if (found.kind === "method") return method;
      return found.kind === "get" ? this.call(method, []) : undefined;
    }
    return undefined;
  }

  private called(call: Call): Value {
    const { callee: written } = call;
    const receiver = written.kind === "member" ? this.reduce(written.object) : undefined;
    const builtin = receiver && callBuiltin(call, receiver, methodOf(call), this);
    if (builtin) return this.reduce(builtin);
    const callee = this.reduce(written);
    if (callee.kind === "class" && call.isNew) return instanceOf(callee);
    if (callee.kind !== "function" || call.isNew) return call;
    if (this.timesInside(callee, call) >= MAX_RECURSION) return anything(callee);
    const { following } = this.trace;
    this.trace.following = call;
    this.depth++;
    try {
      const closure = receiver && !callee.self ? boundTo(callee, receiver) : callee;
      const result = invoke(closure, call.args, { trace: this.trace, guard: call.guard, depth: this.depth });
      this.trace.results.set(call, result);
      return this.reduce(result);
    } finally {
      this.trace.following = following;
      this.depth--;
    }
  }

  /** How many runs of a function led to a call. Each is over before its result is followed, so no stack shows them. */
  private timesInside({ node }: Closure, call: Call): number {
    let times = 0;
    for (let { via } = call; via; { via } = via) if (this.reduce(via.callee).node === node) times++;
    return times;
  }

  /** What an object or array held at a step, with known spreads opened. One that is left stands for anything. */
  entriesOf(value: Value, asOf = Infinity): Entry[] {
    const all: Entry[] = [];
    this.gather({ value, isSpread: true, when: ALWAYS, step: 0, node: value.node }, asOf, all, 0);
    return all;
  }

  private gather(entry: Entry, asOf: number, all: Entry[], depth: number): void {
    if (this.workLeft-- <= 0) throw new TooMuchWork();
    const add = (each: Entry): void => void (each.isFirst ? all.unshift(each) : all.push(each));
    const open = (value: Value): Entry => ({
      value,
      isSpread: true,
      when: entry.when,
      step: entry.step,
      node: entry.node,
    });
    if (entry.handedAs !== undefined) return this.mayChange(entry) ? add(open(anything(entry.value))) : undefined;
    if (!entry.isSpread) return add(entry.computed ? { ...entry, key: this.textOf(entry.computed) } : entry);

    const value = depth < 4 * MAX_DEPTH && all.length < MAX_ENTRIES ? this.reduce(entry.value) : anything(entry.value);
    const under = (when: Guard, inner: Entry): void => {
      const whole = entry.when.length > 0 ? [...entry.when, ...when] : when;
      this.gather(whole === inner.when ? inner : { ...inner, when: whole }, asOf, all, depth + 1);
    };
    if (value.kind === "choice") {
      under(value.when, open(value.yes));
      under(unless(value.when, value), open(value.no));
    } else if (isCollection(value)) {
      for (const inner of value.entries) if (inner.step <= asOf || value.step > asOf) under(inner.when, inner);
    } else if (value.kind !== "constant") add(open(value));
  }

  /** Unknown code is taken to change what it is given only if its result is thrown away. */
  private mayChange({ value: call, handedAs = 0 }: Entry): boolean {
    if (call.kind !== "call") return true;
    const callee = this.reduce(call.callee);
    const isStatement = (node?: Node | null): boolean => node?.type === "ExpressionStatement";
    if (callee.kind !== "function") {
      const isOwnOfJavaScript = callee.kind === "member" && callee.object.kind === "global";
      const isLogged = /\b(console|log|logger)\b/.test(call.module.program.sourceOf(call.callee.node));
      return isStatement(call.node.parent) && !isOwnOfJavaScript && !isLogged;
    }
    const parameter = parametersOf(callee)[handedAs];
    const name = parameter?.type === "AssignmentPattern" ? parameter.left : parameter;
    const isHandedOn = ({ parent }: Node): boolean => parent?.type === "CallExpression" && isStatement(parent.parent);
    return !!name && !!callee.module.program.bindingOf(name)?.uses.some((use) => isChange(use) || isHandedOn(use));
  }

  /** A string that is the same whichever way conditions go. */
  textOf(written: Value | undefined, depth = 0): string | undefined {
    const value = written && this.reduce(written);
    if (value?.kind === "constant")
      return /^(string|number)$/.test(typeof value.value) ? String(value.value) : undefined;
    if (value?.kind !== "concatenation" || depth > MAX_DEPTH) return undefined;
    let whole = "";
    for (const part of value.parts) {
      const text = this.textOf(part.value, depth + 1);
      if (text === undefined || whole.length > MAX_ENTRIES) return undefined;
      whole += text;
    }
    return whole;
  }

  isOfLibrary(value: Value): boolean {
    const origin = this.originOf(value);
    return !!origin && this.imports.isLibrary(origin.from);
  }

  /** The package that a value is taken from. */
  originOf(written: Value): Origin | undefined {
    const value = this.reduce(written);
    if (value.kind === "import")
      return { from: value.from, path: /^(\*|default)$/.test(value.name) ? [] : [value.name] };
    if (value.kind !== "member" || typeof value.key !== "string") return undefined;
    const outer = this.originOf(value.object);
    return outer && { ...outer, path: [...outer.path, value.key] };
  }
}
