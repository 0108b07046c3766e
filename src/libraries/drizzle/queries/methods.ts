import { oneOf } from "../../../source/patterns.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { methodOf, type Call } from "../../../typescript/values/value.ts";

export const JOINS = new Map(
  ["left", "right", "inner", "full", "cross"].flatMap((side) => [
    [`${side}Join`, `${side.toUpperCase()} JOIN`],
    [`${side}JoinLateral`, `${side.toUpperCase()} JOIN LATERAL`],
  ]),
);

export const SET_OPERATORS = new Map(
  ["union", "intersect", "except"].flatMap((name) => [
    [name, name.toUpperCase()],
    [`${name}All`, `${name.toUpperCase()} ALL`],
  ]),
);

const STARTING = "select selectDistinct selectDistinctOn insert update delete $count";
const FINDING = "findFirst findMany";
const RUNNING = "execute all get run iterator then catch finally prepare toSQL";
/** They change nothing that a rule looks at. */
const IDLE = "as for returning $returningId $dynamic $withCache ignore overridingSystemValue";
const CLAUSES = "from where having groupBy orderBy limit offset set values";
const CONFLICTS = "onConflictDoNothing onConflictDoUpdate onDuplicateKeyUpdate";

const STARTS = oneOf(STARTING);
export const FINDS = oneOf(FINDING);
export const ENDS = oneOf(RUNNING, FINDING);
export const CHANGES_NOTHING = oneOf(RUNNING, IDLE, "getSQL");
/** They give something else, and leave their receiver as it is. */
export const LEAVES = oneOf(RUNNING, "as getSQL from set values");
export const METHODS = oneOf(STARTING, RUNNING, IDLE, CLAUSES, CONFLICTS, ...JOINS.keys(), ...SET_OPERATORS.keys());

/** The name of an imported function, or else empty. Projects pass Drizzle's on through packages of their own. */
export function functionOf({ callee }: Call, evaluator: Evaluator): string {
  const [name = "", member] = evaluator.originOf(callee)?.path ?? [];
  return member === undefined ? name : "";
}

export function isStart(call: Call, evaluator: Evaluator): boolean {
  const method = methodOf(call);
  if (!method) return SET_OPERATORS.has(functionOf(call, evaluator));
  if (method !== "select" || call.callee.kind !== "member") return STARTS.test(method);
  const receiver = evaluator.reduce(call.callee.object);
  return receiver.kind !== "call" || methodOf(receiver) !== "insert";
}
