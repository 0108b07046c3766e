import type { Class, Node } from "oxc-parser";
import type { Span } from "../../syntax/ast.ts";
import type { Frame } from "./frame.ts";
import type { Module } from "./module.ts";

/** Where a value is written. */
export interface Written {
  readonly node: Node;
  readonly module: Module;
}

export interface Condition {
  readonly test: Value;
  readonly isTrue: boolean;
  /** The `if` or operator that asks it. The test itself may have been written by a caller. */
  readonly at?: Written | undefined;
}

/** Conditions that all hold. */
export type Guard = readonly Condition[];

type Primitive = string | number | boolean | null | undefined;

export interface Constant extends Written {
  readonly kind: "constant";
  readonly value: Primitive;
}

/** A value, and the place that it fills in a longer text. */
export interface Slot extends Span {
  readonly value: Value;
}

/** A template, or a sum: what `+` makes of two numbers is not text, and only its parts can tell. */
interface Concatenation extends Written {
  readonly kind: "concatenation";
  readonly parts: readonly Slot[];
}

interface Joined extends Written {
  readonly kind: "joined";
  readonly list: Value;
  readonly separator: Value;
}

/** One thing that was put in an object or an array. */
export interface Entry {
  /** Undefined in an array. In an object, it is then `computed` or not known. */
  readonly key?: string | undefined;
  readonly computed?: Value;
  readonly value: Value;
  /** It stands for all that its value holds. */
  readonly isSpread?: boolean;
  readonly isFirst?: boolean;
  /** Its value is a call that was given the collection as this argument, and may have added to it. */
  readonly handedAs?: number;
  readonly when: Guard;
  readonly step: number;
  readonly node: Node;
}

/** It only grows, so what it held at an earlier step can still be read. */
export interface Collection extends Written {
  readonly kind: "object" | "array";
  readonly entries: Entry[];
  /** The frame and the guard that it was made under, and when. */
  readonly frame: Frame;
  readonly guard: Guard;
  readonly step: number;
}

export interface Closure extends Written {
  readonly kind: "function";
  readonly frame: Frame;
  /** Set on a method that was taken from its object. */
  readonly self?: Value | undefined;
}

export interface ClassValue extends Written {
  readonly kind: "class";
  readonly node: Class;
  readonly frame: Frame;
}

export interface Instance extends Written {
  readonly kind: "instance";
  readonly of: ClassValue;
}

export interface Choice extends Written {
  readonly kind: "choice";
  readonly when: Guard;
  readonly yes: Value;
  readonly no: Value;
}

/** `name` is `*` for the whole module, as `require` gives it too. */
export interface Import extends Written {
  readonly kind: "import";
  readonly from: string;
  readonly name: string;
}

/** A name that the file does not declare. */
interface Global extends Written {
  readonly kind: "global";
  readonly name: string;
}

/** What a function is given when nothing is known of its caller. `index` is -1 for `this`. */
export interface Parameter extends Written {
  readonly kind: "parameter";
  readonly index: number;
  readonly of: Closure;
  /** The call that the function is an argument of. */
  readonly givenTo: Call | undefined;
}

export interface Member extends Written {
  readonly kind: "member";
  readonly object: Value;
  /** A value where the key is computed. */
  readonly key: string | Value;
}

export interface Call extends Written {
  readonly kind: "call";
  readonly callee: Value;
  readonly args: readonly Entry[];
  readonly isNew: boolean;
  /** It was made in a function's own frame, so its step can be compared with a site's. */
  readonly isOwn: boolean;
  readonly guard: Guard;
  readonly step: number;
  /** The call of the project's function that made it. That is followed late, so only its step tells when this was. */
  readonly via?: Call | undefined;
}

export interface Tagged extends Written {
  readonly kind: "tagged";
  readonly tag: Value;
  readonly parts: readonly Slot[];
}

export interface Operation extends Written {
  readonly kind: "operation";
  /** JavaScript's own, such as `!`, `===` and `await`. */
  readonly operator: string;
  readonly operands: readonly Value[];
}

interface Unknown extends Written {
  readonly kind: "unknown";
  /** As a condition, it stands for being inside a loop or a `catch`. */
  readonly marks?: "loop" | "catch";
  /** It may be any text, where other unknowns are taken for plain values. */
  readonly isOpen?: boolean;
}

/**
 * What an expression gives. All that comes from a package or a caller is kept as the term that made it, such as a call
 * of a member of an import, for a library's reader to interpret.
 */
export type Value =
  | Constant
  | Concatenation
  | Joined
  | Collection
  | Closure
  | ClassValue
  | Instance
  | Choice
  | Import
  | Global
  | Parameter
  | Member
  | Call
  | Tagged
  | Operation
  | Unknown;

export const ALWAYS: Guard = [];

let clock = 0;

/** Orders calls and changes. */
export function nextStep(): number {
  return ++clock;
}

export function constant(value: Primitive, { node, module }: Written): Constant {
  return { kind: "constant", value, node, module };
}

export function unknown({ node, module }: Written): Unknown {
  return { kind: "unknown", node, module };
}

export function anything({ node, module }: Written): Unknown {
  return { kind: "unknown", isOpen: true, node, module };
}

export function choice(when: Guard, yes: Value, no: Value, { node, module }: Written): Value {
  return when.length === 0 || yes === no ? yes : { kind: "choice", when, yes, no, node, module };
}

export function member(object: Value, key: string | Value, { node, module }: Written): Member {
  return { kind: "member", object, key, node, module };
}

export function boundTo({ frame, node, module }: Closure, self: Value): Closure {
  return { kind: "function", frame, node, module, self };
}

export function isNull(value: Value | undefined): boolean {
  return value?.kind === "constant" && value.value === null;
}

export function isUndefined(value: Value | undefined): boolean {
  return value?.kind === "constant" && value.value === undefined;
}

export function awaitedIn(value: Value): Value | undefined {
  return value.kind === "operation" && value.operator === "await" ? value.operands[0] : undefined;
}

/** The method that a value is a call of. Empty for anything else. */
export function methodOf(value: Value | undefined): string {
  const callee = value?.kind === "call" ? value.callee : undefined;
  return callee?.kind === "member" && typeof callee.key === "string" ? callee.key : "";
}

export function isCollection(value: Value): value is Collection {
  return value.kind === "object" || value.kind === "array";
}

/** What a collection holds now, apart from what is added to it later. */
export function snapshot(value: Value): Value {
  return isCollection(value) ? { ...value, entries: [...value.entries] } : value;
}

/** The conditions of a guard that an outer one lacks. */
export function beyond(guard: Guard, outer: Guard): Guard {
  return outer.length === 0 ? guard : guard.filter((condition) => !outer.includes(condition));
}

/** The condition that a guard does not hold. */
export function unless(when: Guard, place: Written): Guard {
  const [only, other] = when;
  if (only && !other) return [{ ...only, isTrue: !only.isTrue }];
  return [{ test: choice(when, constant(true, place), constant(false, place), place), isTrue: false }];
}

const MAX_ARMS = 64;

/** What a value may be, each with when it is so. Choices share their arms, so only the latest few are given. */
export function armsOf(whole: Value): { readonly value: Value; readonly when: Guard }[] {
  if (whole.kind !== "choice") return [{ value: whole, when: ALWAYS }];
  const arms = [];
  const pending: ReturnType<typeof armsOf> = [{ value: whole, when: ALWAYS }];
  for (let next; arms.length < MAX_ARMS && (next = pending.pop());) {
    const { value, when } = next;
    if (value.kind !== "choice") arms.push(next);
    else
      pending.push(
        { value: value.no, when: [...when, ...unless(value.when, value)] },
        { value: value.yes, when: [...when, ...value.when] },
      );
  }
  return arms;
}

interface Holder {
  readonly name: string;
  readonly isModuleLevel: boolean;
}

/** The first variable that each value was put in. */
export const HOLDERS = new WeakMap<Value, Holder>();
