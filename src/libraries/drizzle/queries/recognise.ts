import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { linkOf } from "../../../typescript/values/shapes.ts";
import { armsOf, methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { callsBehind, receiverOf } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { Scene } from "../../builders/reader.ts";
import { isFrom } from "../../library.ts";
import { ENDS, FINDS, functionOf, isStart, METHODS, SET_OPERATORS } from "./methods.ts";
import { sourceOf } from "./sources.ts";

/** The method that must follow a start, where its table is no evidence. */
const SECOND = /^(select\w*\.from|insert\.(values|select)|update\.set|delete\.(where|returning))$/;

const CLIENT = /^(db|database|tx|trx|transaction)$/;

/** The name in `db.query.NAME.findMany()`. */
export function finderOf(
  { callee }: Call,
  evaluator: Evaluator,
): { key: string | undefined; table: Value } | undefined {
  if (callee.kind !== "member") return undefined;
  const table = evaluator.reduce(callee.object);
  if (table.kind !== "member") return undefined;
  const holder = evaluator.reduce(table.object);
  if (holder.kind !== "member" || (holder.key !== "query" && holder.key !== "_query")) return undefined;
  return { key: typeof table.key === "string" ? table.key : undefined, table: callee.object };
}

/** The calls from the one that starts a query, in order. Empty if none does. */
function callsOf(value: Value, evaluator: Evaluator): Call[] {
  const { calls } = callsBehind(value, evaluator);
  const start = calls.findIndex((call) => isStart(call, evaluator));
  return calls.slice(0, start + 1).toReversed();
}

/** Whether a value is a query that has not been run before its last call. It asks about no condition. */
export function isBuilder(value: Value, scene: Scene): boolean {
  const { evaluator } = scene;
  const calls = callsOf(value, evaluator);
  const links = calls.map(linkOf);
  const [first, second] = links;
  if (!first || links.slice(0, -1).some(({ method }) => ENDS.test(method))) return false;
  if (!first.method) return !!first.args[0] && isBuilder(first.args[0], scene);
  const isPair = SECOND.test(`${first.method}.${second?.method}`);
  if (!isPair && first.method !== "delete" && first.method !== "$count") return false;
  const [table] = first.method.startsWith("select") ? (second?.args ?? []) : first.args;
  if (!table || evaluator.textOf(table) !== undefined) return false;
  if (armsOf(evaluator.reduce(table)).some((arm) => sourceOf(arm.value, scene))) return true;
  const { imports } = first.call.module.program;
  const isOnClient = CLIENT.test(declarationOf(receiverOf(first.call), evaluator).name);
  // Knex has `select().from()` too, but none of the other pairs.
  const isSure =
    (isOnClient && /^(insert|update|\$count)$/.test(first.method)) ||
    imports.some((from) => isFrom(from, ["drizzle-orm"]));
  return (isPair || first.method === "$count") && isSure;
}

export function isQuery(call: Call, scene: Scene): boolean {
  const { evaluator } = scene;
  const { method, args } = linkOf(call);
  if (FINDS.test(method)) return !!finderOf(call, evaluator);
  if (method) return METHODS.test(method) && isBuilder(call, scene);
  // A function that is given a builder may be a set operator, or one of the project's that adds to it.
  const given = args.find((each) => each.kind === "call" || each.kind === "choice");
  if (!given || !armsOf(given).some(({ value }) => value.kind === "call" && METHODS.test(methodOf(value))))
    return SET_OPERATORS.has(call.callee.kind === "import" ? call.callee.name : "") && isBuilder(call, scene);
  const isFollowed = SET_OPERATORS.has(functionOf(call, evaluator)) || evaluator.reduce(call) !== call;
  return isFollowed && isBuilder(call, scene);
}
