import type { Node } from "oxc-parser";
import { memo } from "../../source/memo.ts";
import type { Binding } from "../program.ts";
import type { Module } from "./module.ts";
import { armsOf, type Call, type Closure, type Entry, type Guard, type Value, type Written } from "./value.ts";

/** What an expression gives where it stands, and what holds there. */
export interface Site {
  readonly value: Value;
  readonly guard: Guard;
  readonly step: number;
}

/** One run of a function with nothing known of its arguments. */
export interface Invocation {
  readonly parameters: readonly Value[];
  readonly self: Value;
  readonly result: Value;
  /** What held where it was run, and so holds for all that it did. */
  readonly guard: Guard;
}

export interface MethodCall {
  readonly call: Call;
  /** When it is made on this very value. */
  readonly guard: Guard;
}

/** Inlining stops after this many statements, so that no program can keep it busy. */
const MAX_STATEMENTS = 100_000;

/** What running some code has shown. */
export class Trace {
  readonly sites = new Map<Node, Site>();
  /** The calls that were not run at once, in their order. */
  readonly calls: Call[] = [];
  readonly tagged: Site[] = [];
  readonly invocations = new Map<Closure, Invocation>();
  /** Each function's own frame: that in which its sites were recorded. */
  readonly frames = new Map<Node, Frame>();
  /** Where it is set, the project's functions are run as they are called, and not when their result is asked for. */
  reduce: ((value: Value) => Value) | undefined;
  /** The members of a list, if all are known. */
  itemsOf: (list: Value) => readonly Entry[] | undefined = () => undefined;
  /** A function that calls itself is run only once. */
  readonly running = new Set<Node>();
  /** The call whose function is being run. */
  following: Call | undefined;
  /** What each call that was followed returned, as its function wrote it. */
  readonly results = new Map<Value, Value>();
  statementsLeft = MAX_STATEMENTS;
  /** A function was not run, because a limit was reached. */
  isCutShort = false;
  private readonly handovers = new Map<Value, MethodCall[]>();
  private readonly methodCalls = new Map<Value, MethodCall[]>();

  add(call: Call): void {
    this.calls.push(call);
    const note = (calls: Map<Value, MethodCall[]>, whole: Value): void => {
      for (const { value, when } of armsOf(whole))
        memo(calls, value, () => []).push({ call, guard: when.length > 0 ? [...call.guard, ...when] : call.guard });
    };
    if (call.callee.kind === "member") note(this.methodCalls, call.callee.object);
    for (const argument of call.args)
      for (const { value } of argument.value.kind === "object" ? argument.value.entries : [argument])
        if (value.kind === "call" || value.kind === "choice" || value.kind === "parameter") note(this.handovers, value);
  }

  /** The calls that a value is an argument of, or a property of one. */
  callsGiven(value: Value): readonly MethodCall[] {
    return this.handovers.get(value) ?? [];
  }

  /** The calls of a value's methods. */
  callsOn(receiver: Value): readonly MethodCall[] {
    return this.methodCalls.get(receiver) ?? [];
  }
}

interface Variable {
  value: Value;
  /** What held where it was declared. */
  readonly guard: Guard;
}

/** One run of a function or of a module's body. Both ways of each branch are run, each under its guard. */
export interface Frame extends Written {
  readonly module: Module;
  /** The frame that its function was written in. */
  readonly outer: Frame | undefined;
  readonly self: Value;
  readonly variables: Map<Binding, Variable>;
  readonly trace: Trace;
  /** It is run for its own sake and not for one caller's, so its sites are recorded. */
  readonly isOwn: boolean;
  /** How many calls deep it is. */
  readonly depth: number;
  readonly returns: { readonly guard: Guard; readonly value: Value }[];
  guard: Guard;
}

export function at(node: Node, { module }: Frame): Written {
  return { node, module };
}

/** Runs something under further conditions. */
export function under<T>(frame: Frame, conditions: Guard, run: () => T): T {
  const { guard } = frame;
  frame.guard = [...guard, ...conditions];
  const result = run();
  frame.guard = guard;
  return result;
}

export function marker(marks: "loop" | "catch", node: Node, { module }: Frame): Guard {
  return [{ test: { kind: "unknown", marks, node, module }, isTrue: true }];
}
