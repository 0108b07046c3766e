import type { Node } from "oxc-parser";
import { isWrapper, ownerOf, pathOf, unwrap } from "../../typescript/program.ts";
import { DeclaredTypes } from "../../typescript/values/declared-types.ts";
import { madeFrom, mentions } from "../../typescript/values/mentions.ts";
import { armsOf, type Call, type Guard, type Value } from "../../typescript/values/value.ts";
import type { Argument, Reading } from "./reading.ts";
import { remarked, type Sql } from "./sql.ts";

/** Functions that are taken to throw on a value that is absent. */
const CHECKS = /assert|invariant|ensure|require|valid|verify|check|parse|OrThrow$|OrFail$|findUnique$/i;
const LOGS = /\b(console|log|logger)\b/i;

function testsOf(guard: Guard): Value[] {
  return guard.map(({ test }) => test);
}

/** `id!` and `id as string` say that it is there. */
function isAsserted({ parent }: Node): boolean {
  return !!parent && isWrapper(parent) && (/^TS(NonNull|As)Expression$/.test(parent.type) || isAsserted(parent));
}

/** The `a` of `a?.b.c` or `a?.b()`: the last value in a chain that its author doubts. */
function doubtedIn(value: Value): Value | undefined {
  const { kind, node } = value;
  if (kind !== "member" && kind !== "call") return undefined;
  if (node.type !== "MemberExpression" && node.type !== "CallExpression") return undefined;
  const inner = kind === "member" ? value.object : value.callee;
  return node.optional ? inner : doubtedIn(inner);
}

/** What the code has tested by the time that the query runs. A call in a branch, such as `notFound()`, may not return. */
function testedBefore({ world, evaluator, desk }: Reading, place: Node): Value[] {
  const isEarlier = ({ module, node, step }: Call): boolean =>
    module === desk.file && step < world.site.step && node.start >= desk.home.start && node.end <= place.start;
  const testedBy = ({ node, args, guard }: Call): Value[] => {
    const name = pathOf(node);
    if (LOGS.test(name)) return [];
    const mayThrow = node.parent?.type === "ExpressionStatement" && ownerOf(node) === ownerOf(place);
    return [...(CHECKS.test(name) ? args.map(({ value }) => value) : []), ...(mayThrow ? testsOf(guard) : [])];
  };
  return [...testsOf(world.site.guard), ...evaluator.trace.calls.filter(isEarlier).flatMap(testedBy)];
}

/** Whether this world, or a test on the way to the query, may have ruled out that a value is absent. */
function isTested(value: Value, tests: readonly Value[], { evaluator, world }: Reading): boolean {
  const identity = evaluator.identities.of(value);
  const isAsked = [...world.answers.asked.values()].some(({ inputs }) => inputs.includes(identity));
  if (isAsked || mentions(tests, value, evaluator)) return true;
  // `validate(input)` may test any of its properties.
  const handedOn = madeFrom(tests).flatMap((each) => (each.kind === "call" ? each.args.map((it) => it.value) : []));
  return value.kind === "member" && [...tests, ...handedOn].includes(value.object);
}

function mayBeUndefined(given: Argument, reading: Reading): boolean {
  const { evaluator, desk } = reading;
  if (isAsserted(unwrap(given.node.type === "Property" ? given.node.value : given.node))) return false;
  const types = new DeclaredTypes(evaluator);
  return armsOf(evaluator.reduce(given.value)).some(({ value, when }) => {
    const doubted = doubtedIn(value);
    if (isAsserted(value.node) || (!doubted && !types.allowsUndefined(value))) return false;
    const tests = [...testsOf(when), ...testedBefore(reading, desk.use)];
    return !isTested(value, tests, reading) && !(doubted && isTested(doubted, tests, reading));
  });
}

/**
 * A condition that the library leaves out if this value is undefined. Its SQL stays as it is, and the value is looked
 * into only if a rule asks.
 */
export function droppedWithout(given: Argument, condition: Sql, reading: Reading): Sql {
  const optionalValue = (): string | undefined =>
    mayBeUndefined(given, reading) ? reading.desk.holes.of(given.value).name.replace(/'+$/, "") : undefined;
  return remarked(condition, { optionalValue });
}

/** Whether the code tests the filter itself before it runs the query, as in `if (!Object.keys(where).length) throw`. */
export function isFilterTested(filters: ReadonlySet<Value>, reading: Reading): boolean {
  return madeFrom(testedBefore(reading, reading.desk.use)).some((value) => filters.has(value));
}
