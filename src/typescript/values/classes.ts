import type { Node } from "oxc-parser";
import { isChange, spellingOf } from "../program.ts";
import { evaluate } from "./expressions.ts";
import type { Frame, Trace } from "./frame.ts";
import type { ClassValue, Instance, Value } from "./value.ts";

type ClassMember = Node & { type: "MethodDefinition" | "PropertyDefinition" };

const INSTANCES = new WeakMap<ClassValue, Instance>();

/** One value stands for every object of a class. */
export function instanceOf(of: ClassValue): Instance {
  const instance = INSTANCES.get(of) ?? { kind: "instance", of, node: of.node, module: of.module };
  INSTANCES.set(of, instance);
  return instance;
}

export function membersOf({ node }: ClassValue): ClassMember[] {
  const all: Node[] = node.body.body;
  return all.filter((each): each is ClassMember => /^(Method|Property)Definition$/.test(each.type));
}

export function nameOf({ key }: ClassMember): string {
  return spellingOf(key);
}

/** Evaluates an expression that is written in a class, such as a decorator or a property's first value. */
export function evaluateIn(owner: ClassValue, node: Node, self: Value, trace: Trace): Value {
  const state = { variables: new Map(), returns: [], isOwn: false };
  const frame: Frame = { ...owner.frame, ...state, node: owner.node, outer: owner.frame, self, trace };
  return evaluate(node, frame);
}

/** Whether a member always has the value that it is written with: no subclass is meant to replace it, and no code does. */
export function isSettled(member: ClassMember, { node, module }: ClassValue): boolean {
  const isPrivate = member.accessibility === "private" || member.key.type === "PrivateIdentifier";
  if (!isPrivate && (member.accessibility === "protected" || node.abstract)) return false;
  return !module.program.members.get(nameOf(member))?.some(isChange);
}
