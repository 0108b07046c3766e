import type { Node } from "oxc-parser";
import { isChange, ownerOf, spellingOf, type Binding } from "../program.ts";
import { addEntry, collection, propertyOf, spreadOf } from "./collections.ts";
import { evaluate, keyOf } from "./expressions.ts";
import { at, type Frame } from "./frame.ts";
import {
  ALWAYS,
  anything,
  armsOf,
  beyond,
  choice,
  constant,
  HOLDERS,
  isCollection,
  isUndefined,
  unknown,
  type Guard,
  type Value,
} from "./value.ts";

function homeOf(binding: Binding, frame: Frame): Frame | undefined {
  let home: Frame | undefined = frame;
  while (home && home.node !== binding.owner) home = home.outer;
  return home;
}

/** Takes the arms of a choice that the guard has already settled. */
function narrowed(value: Value, guard: Guard): Value {
  if (value.kind !== "choice") return value;
  if (value.when.every((condition) => guard.includes(condition))) return narrowed(value.yes, guard);
  const isRuledOut = value.when.some(({ test, isTrue }) =>
    guard.some((it) => it.test === test && it.isTrue !== isTrue),
  );
  return isRuledOut ? narrowed(value.no, guard) : value;
}

/** Imports and functions have their values before the line that declares them. */
function hoisted({ kind, name, declaration }: Binding, home: Frame): Value | undefined {
  if (kind === "function") return { kind: "function", frame: home, node: declaration, module: home.module };
  if (declaration.type !== "ImportDeclaration") return undefined;
  const specifier = declaration.specifiers.find(({ local }) => local.name === name);
  if (!specifier) return undefined;
  const whole = specifier.type === "ImportNamespaceSpecifier" ? "*" : "default";
  const imported = specifier.type === "ImportSpecifier" ? spellingOf(specifier.imported) : whole;
  return { kind: "import", from: declaration.source.value, name: imported, node: specifier, module: home.module };
}

export function readBinding(binding: Binding, frame: Frame): Value {
  const home = homeOf(binding, frame);
  const variable = home?.variables.get(binding);
  if (variable) return narrowed(variable.value, frame.guard);
  const value = (home && hoisted(binding, home)) ?? unknown(at(binding.declaration, frame));
  home?.variables.set(binding, { value, guard: ALWAYS });
  HOLDERS.set(value, binding);
  return value;
}

/** A module's variable that its functions change may hold anything by the time that it is read. */
function asShared(value: Value, binding: Binding, frame: Frame): Value {
  const changes = binding.uses.filter((use) => isChange(use) && ownerOf(use) !== binding.owner);
  if (changes.length === 0) return value;
  const open = anything(at(binding.declaration, frame));
  if (changes.some((use) => use.parent?.type !== "MemberExpression")) return unknown(open);
  if (isCollection(value)) addEntry(value, { value: open, isSpread: true, node: open.node }, frame);
  return value;
}

function store(binding: Binding, given: Value, node: Node, frame: Frame, isDeclaration: boolean): void {
  const home = homeOf(binding, frame);
  // Modules are shared between runs, so no function may change one.
  if (!home || (!home.outer && home !== frame)) return;
  const value = home.outer ? given : asShared(given, binding, frame);
  if (!HOLDERS.has(value)) HOLDERS.set(value, binding);
  const variable = home.variables.get(binding);
  const isVar = binding.declaration.parent?.type === "VariableDeclaration" && binding.declaration.parent.kind === "var";
  if (!variable || (isDeclaration && !isVar)) {
    home.variables.set(binding, { value, guard: isVar ? ALWAYS : frame.guard });
    return;
  }
  variable.value = choice(beyond(frame.guard, variable.guard), value, variable.value, at(node, frame));
}

function assignMember(target: Node & { type: "MemberExpression" }, value: Value, frame: Frame): void {
  const object = evaluate(target.object, frame);
  const key = keyOf(target.property, target.computed, frame);
  if (object.kind === "array") addEntry(object, { value: anything(value), isSpread: true, node: target }, frame);
  else addEntry(object, { ...(typeof key === "string" ? { key } : { computed: key }), value, node: target }, frame);
}

function withDefault(value: Value, fallback: Node, frame: Frame): Value {
  if (isUndefined(value)) return evaluate(fallback, frame);
  const absent = armsOf(value).filter((arm) => isUndefined(arm.value));
  return absent.reduce((rest, { when }) => choice(when, evaluate(fallback, frame), rest, value), value);
}

function restOf(value: Value, taken: readonly (string | Value)[], node: Node, frame: Frame): Value {
  if (value.kind !== "object" || value.entries.some(({ isSpread }) => isSpread))
    return { kind: "operation", operator: "...", operands: [value], ...at(node, frame) };
  const kept = value.entries.filter(({ key }) => key === undefined || !taken.includes(key));
  return collection("object", [spreadOf({ ...value, entries: kept }, node)], node, frame);
}

/** Gives a value to a name, a member or a destructuring pattern. */
export function assign(target: Node, value: Value, frame: Frame, isDeclaration: boolean): void {
  switch (target.type) {
    case "Identifier": {
      const binding = frame.module.program.bindingOf(target);
      if (binding) store(binding, value, target, frame, isDeclaration);
      return;
    }
    case "MemberExpression":
      return assignMember(target, value, frame);
    case "AssignmentPattern":
      return assign(target.left, withDefault(value, target.right, frame), frame, isDeclaration);
    case "TSParameterProperty":
      return assign(target.parameter, value, frame, isDeclaration);
    case "TSAsExpression":
    case "TSNonNullExpression":
      return assign(target.expression, value, frame, isDeclaration);
    case "RestElement":
      return assign(target.argument, value, frame, isDeclaration);
    case "ObjectPattern": {
      const taken: (string | Value)[] = [];
      for (const part of target.properties) {
        const key = part.type === "Property" ? keyOf(part.key, part.computed, frame) : undefined;
        const held = key === undefined ? restOf(value, taken, part, frame) : propertyOf(value, key, at(part, frame));
        assign(part.type === "Property" ? part.value : part, held, frame, isDeclaration);
        taken.push(key ?? constant(undefined, held));
      }
      return;
    }
    case "ArrayPattern":
      return target.elements.forEach((part, index) => {
        if (!part) return;
        const place = at(part, frame);
        const held = part.type === "RestElement" ? unknown(place) : propertyOf(value, String(index), place);
        assign(part, held, frame, isDeclaration);
      });
    default:
      return;
  }
}
