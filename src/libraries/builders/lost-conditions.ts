import type { Node } from "oxc-parser";
import type { Loss } from "../../source/snippet.ts";
import { isInside } from "../../syntax/span.ts";
import { ownerOf, pathOf, unwrap } from "../../typescript/program.ts";
import { mentions } from "../../typescript/values/mentions.ts";
import { beyond, type Call, type Choice, type Value } from "../../typescript/values/value.ts";
import type { Step } from "./chains.ts";
import type { Conditions } from "./query.ts";
import type { Argument, Reading } from "./reading.ts";
import type { Sql } from "./sql.ts";

/** A condition that the code writes, and that one reading of a query leaves out. */
export interface Lost {
  readonly cause: Loss;
  readonly node: Node;
  /** What takes its place. */
  readonly by?: Node | undefined;
  /** The call that added it, and the one that replaced it. In a loop they are one. */
  readonly calls?: readonly [Call, Call];
  /** Whether a later call adds it again. Ask it once the whole query has been read. */
  readonly isRestored?: () => boolean;
}

const ALWAYS_TRUE = /^(1=1|true|1)?$/i;
/** The only ways to read a builder's conditions back. */
const READS_BUILDER = /\.(config|expressionMap)\b/;
const VALUES = /'[^']*'|\$\{[^}]*\}|:\w+|\b(\d+|true|false)\b/g;
const MAX_CHOICES = 64;

function termsOf(condition: Sql = []): string[] {
  const text = condition.map((piece) => (piece.kind === "hole" ? `\${${piece.hole.name}}` : piece.text)).join("");
  return text.split(/\b(?:and|or)\b/i).map((term) => term.replace(/[\s()`"]/g, ""));
}

function conditionOf({ call, node }: Step): Node {
  return call.args.length > 0 ? (call.args[0]?.node ?? node) : node;
}

/** A later condition may repeat an earlier one, or on some branch give its default another value. */
function isCarriedOver(earlier: Sql, later: Sql | undefined, isOnBranch: boolean): boolean {
  const shaped = (term: string): string => (isOnBranch ? term.replace(VALUES, "?") : term);
  const kept = termsOf(later).map(shaped);
  const isKept = (term: string): boolean => ALWAYS_TRUE.test(term) || kept.includes(shaped(term));
  return termsOf(earlier).every(isKept) || kept.some((term) => READS_BUILDER.test(term));
}

/** Whether each round of a loop makes this call on one builder, which runs after the last. */
function replacesItself({ call }: Step, { world, evaluator }: Reading): boolean {
  let start: Value = call;
  while (start.kind === "call" && start.callee.kind === "member") {
    const receiver = evaluator.reduce(start.callee.object);
    const before = receiver.kind === "choice" ? receiver.no : receiver;
    if (before.kind !== "call") break;
    start = before;
  }
  const rounds = beyond(beyond(call.guard, world.site.guard), start.kind === "call" ? start.guard : []);
  const last = rounds.at(-1)?.test;
  return last?.kind === "unknown" && last.marks === "loop";
}

/** Applies a `where` that throws away the conditions so far. */
export function replaceConditions(list: Conditions, step: Step, read: () => Sql | undefined, reading: Reading): void {
  const earlier = list.clear();
  list.add(read(), "AND", step);
  const by = conditionOf(step);
  const saysSo = step.call.args.length === 0 || pathOf(by) === "undefined";
  for (const { condition, step: added } of saysSo ? [] : earlier) {
    const isOnBranch = beyond(beyond(step.call.guard, added.call.guard), reading.world.site.guard).length > 0;
    if (isCarriedOver(condition, list.sql, isOnBranch)) continue;
    const isRestored = (): boolean => isCarriedOver(condition, list.sql, false);
    reading.lost.push({ cause: "replaced", node: conditionOf(added), by, calls: [added.call, step.call], isRestored });
  }
  if (list.sql && replacesItself(step, reading))
    reading.lost.push({ cause: "loop", node: by, calls: [step.call, step.call] });
}

/** Whether a value is one of the library's conditions. Some, such as `and()`, may also be undefined. */
export type ConditionTest = (value: Value) => "always" | "perhaps" | undefined;

/** The operand next to the operator, in a run such as `a && b && c`. */
function lastOperand(written: Node, operator: string): Node {
  const node = unwrap(written);
  return node.type === "LogicalExpression" && node.operator === operator ? lastOperand(node.right, operator) : node;
}

function lostToOperator({ node, when, yes, no }: Choice, reading: Reading, test: ConditionTest): Lost | undefined {
  const { evaluator } = reading;
  let left = when[0]?.test;
  if (node.type !== "LogicalExpression" || node.operator === "??" || !left) return undefined;
  while (left.kind === "choice" && left.node.type === "LogicalExpression" && left.node.operator === node.operator)
    left = left.yes;
  const known = evaluator.reduce(left);
  const isLiteral = /^(object|tagged|concatenation)$/.test(known.kind) && isInside(known.node, node.left);
  const certainty = isLiteral ? "always" : test(known);
  const operand = lastOperand(node.left, node.operator);
  if (node.operator === "||") {
    const isLost = certainty === "always" && isInside(known.node, node.left) && no.kind !== "constant";
    return isLost ? { cause: "||", node: node.right, by: operand } : undefined;
  }
  // A helper may test whether it was given a condition.
  const isOwn = ownerOf(left.node) === ownerOf(node);
  return certainty && isOwn && !mentions([yes], left, evaluator)
    ? { cause: "&&", node: operand, by: node.right }
    : undefined;
}

/** Two strings leave no choice behind, so only the syntax shows them. */
function lostBetweenStrings(written: Node): Lost[] {
  const node = unwrap(written);
  if (node.type !== "LogicalExpression" || node.operator === "??") return [];
  const left = lastOperand(node.left, node.operator);
  if (left.type !== "Literal" || typeof left.value !== "string" || !left.value) return [];
  const [lost, by] = node.operator === "&&" ? [left, node.right] : [node.right, left];
  return [...lostBetweenStrings(node.left), { cause: node.operator, node: lost, by }];
}

/** The properties of an object literal that a later one of the same key overwrites. */
function lostToKeys(object: Value, { evaluator }: Reading): Lost[] {
  const written = object.kind === "object" ? object.entries.filter(({ node }) => node.parent === object.node) : [];
  const keys = written.map(({ key, computed }) => (computed ? evaluator.identities.of(computed) : key));
  return written.flatMap(({ node }, index): Lost[] => {
    const later = keys[index] === undefined ? undefined : written[keys.indexOf(keys[index], index + 1)];
    return later ? [{ cause: "key", node, by: later.node }] : [];
  });
}

/** Notes what JavaScript drops from a filter before the library sees it. It asks about no condition. */
export function noteFilter(given: Argument, reading: Reading, test: ConditionTest = () => undefined): void {
  const { evaluator, lost, filters } = reading;
  lost.push(...lostBetweenStrings(given.node));
  const values = new Set([evaluator.reduce(given.value)]);
  for (const value of values) {
    filters.add(value);
    lost.push(...lostToKeys(value, reading));
    if (value.kind !== "choice" || values.size > MAX_CHOICES) continue;
    const dropped = lostToOperator(value, reading, test);
    if (dropped) lost.push(dropped);
    const operands = value.when.map((each) => each.test).filter(({ kind }) => kind === "choice");
    for (const part of [...operands, value.yes, value.no]) values.add(evaluator.reduce(part));
  }
}
