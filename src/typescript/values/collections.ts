import type { Node } from "oxc-parser";
import type { Frame } from "./frame.ts";
import {
  ALWAYS,
  anything,
  armsOf,
  beyond,
  choice,
  constant,
  isCollection,
  member,
  nextStep,
  snapshot,
  type Collection,
  type Entry,
  type Value,
  type Written,
} from "./value.ts";

export function entryOf(value: Value, node: Node, key?: string): Entry {
  return { key, value, node, when: ALWAYS, step: 0 };
}

export function spreadOf(value: Value, node: Node): Entry {
  return { value: snapshot(value), isSpread: true, node, when: ALWAYS, step: 0 };
}

export function collection(kind: Collection["kind"], entries: Entry[], node: Node, frame: Frame): Collection {
  return { kind, entries, frame, guard: frame.guard, step: nextStep(), node, module: frame.module };
}

/** Adds to whichever collection a value is. */
export function addEntry(target: Value, entry: Omit<Entry, "when" | "step">, frame: Frame): void {
  for (const { value, when } of armsOf(target)) {
    // Modules are shared between runs, so no function may change one.
    if (!isCollection(value) || (!value.frame.outer && value.frame !== frame)) continue;
    value.entries.push({ ...entry, when: [...beyond(frame.guard, value.guard), ...when], step: nextStep() });
  }
}

/** `Symbol("brand")` or `Symbol.iterator`, which no string can name. */
function isSymbol(key: Value | undefined): boolean {
  if (key?.kind === "call") return isSymbol(key.callee);
  return key?.kind === "member" ? isSymbol(key.object) : key?.kind === "global" && key.name === "Symbol";
}

/** The value under a key, from entries that hold no spreads of known collections. */
export function lookUp(object: Collection, entries: readonly Entry[], key: string, place: Written): Value {
  let found: Value = constant(undefined, place);
  if (object.kind === "array") {
    if (!/^\d+$/.test(key)) return member(object, key, place);
    const isFixed = entries.every(({ when, isSpread, isFirst }) => when.length === 0 && !isSpread && !isFirst);
    return isFixed ? (entries[Number(key)]?.value ?? found) : anything(place);
  }
  for (const entry of entries) {
    if (entry.key === key) found = choice(entry.when, entry.value, found, place);
    else if (entry.key === undefined && !isSymbol(entry.computed))
      found = entry.isSpread ? member(entry.value, key, place) : anything(place);
  }
  return found;
}

/** It is one member, whose key needs no working out. */
function isPlain({ isSpread, handedAs, computed }: Entry): boolean {
  return !isSpread && !computed && handedAs === undefined;
}

/** Reads a member. Whatever would need another module or a function's result is left as a term. */
export function propertyOf(object: Value, key: string | Value, place: Written): Value {
  if (!isCollection(object)) return member(object, key, place);
  const isOwn = typeof key === "string" && (object.kind === "object" || /^\d+$/.test(key));
  return isOwn && object.entries.every(isPlain)
    ? lookUp(object, object.entries, key, place)
    : member(snapshot(object), key, place);
}
