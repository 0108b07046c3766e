import { memo } from "../../../source/memo.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { linkOf, type Link } from "../../../typescript/values/shapes.ts";
import { armsOf, methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import type { Scene } from "../../builders/reader.ts";
import { MODEL_STARTS, modelStartedBy, type ObjectionModel } from "../objection/models.ts";
import { clientOf, type Client } from "./clients.ts";
import { ENDS, isMethod, OUTPUTS, TABLE, TELLING } from "./methods.ts";

/** The call that makes a builder. */
interface Start {
  readonly call: Call;
  readonly client: Client;
  /** Which argument is the table, where the call is not one of a builder's methods: 0 in `knex("tasks")`. */
  readonly tableAt?: number;
  /** Set where the builder is Objection's, as that of `Task.query()` is. */
  readonly model?: ObjectionModel;
}

const MAX_LINKS = 300;
const TABLE_NAME = /^(?:(\w+)\.)?([a-z_]\w*)(?: as \w+)?$/i;
const STARTS = new WeakMap<Evaluator, Map<Call, Start | undefined>>();

function isKnownTable(value: Value | undefined, { evaluator, catalog }: Scene): boolean {
  const [, schema, name] = TABLE_NAME.exec(evaluator.textOf(value) ?? "") ?? [];
  return !!name && !!catalog.find({ schema, name: name.toLowerCase() });
}

/** The call that gave what a method is called on, by any arm of a choice. */
function callBefore({ callee }: Call, scene: Scene): Call | undefined {
  if (callee.kind !== "member") return undefined;
  const { object } = callee;
  // `.or.where(…)` is not read, but it must be counted.
  const isFlag = object.kind === "member" && (object.key === "or" || object.key === "not");
  return lastCallOf(isFlag ? object.object : object, scene);
}

/** Such a function runs the builder that it returns, and gives its rows. */
function isAsync({ kind, node }: Value): boolean {
  return kind === "function" && "async" in node && node.async;
}

function lastCallOf(written: Value, scene: Scene): Call | undefined {
  if (written.kind === "call" && isAsync(scene.evaluator.reduce(written.callee))) return undefined;
  const value = scene.evaluator.reduce(written);
  if (value.kind !== "choice") return value.kind === "call" ? value : undefined;
  return lastCallOf(value.no, scene) ?? lastCallOf(value.yes, scene);
}

/** `knex("tasks")`, or a wrapper that is not seen, as in `tableFor(knex, "tasks", tenant)`. */
function openingOf(call: Call, scene: Scene): Start | undefined {
  const { args } = linkOf(call);
  const { evaluator } = scene;
  if (call.isNew || evaluator.originOf(call.callee)?.from === "knex") return undefined;
  const client = clientOf(call.callee, evaluator);
  const isClient = (value: Value): boolean => clientOf(value, evaluator).evidence !== "none";
  const isPlain = args.length === 1 || (args.length === 2 && evaluator.reduce(args[1] as Value).kind === "object");
  const isOpening = client.evidence !== "none" || isKnownTable(args[0], scene);
  if (isPlain && isOpening && !isClient(args[0] as Value)) return { call, client, tableAt: 0 };
  const tableAt = args.findIndex((each) => isKnownTable(each, scene));
  return tableAt >= 0 && args.some(isClient)
    ? { call, client: { evidence: "none", isScoped: true }, tableAt }
    : undefined;
}

function findStart(call: Call, scene: Scene): Start | undefined {
  const method = methodOf(call);
  const model = modelStartedBy(call, scene.evaluator);
  if (model) return { call, client: { evidence: "sure" }, model };
  const before = callBefore(call, scene);
  const earlier = before && !OUTPUTS.test(methodOf(before)) ? startOf(before, scene) : undefined;
  // In `dbFor(tenant).table("tasks")` the first call gives a client.
  const wasClient = earlier?.call === before && earlier?.tableAt !== undefined && TABLE.test(method);
  if (earlier && !wasClient) return earlier;
  if (ENDS.test(method)) return undefined;
  // With no builder before it, `connection("tasks")` is a client by that name.
  if (!isMethod(method) || method === "connection" || call.callee.kind !== "member") return openingOf(call, scene);
  const client = clientOf(call.callee.object, scene.evaluator);
  // `table` is also what a project's own facade calls the method that adds its tenant's filter.
  return { call, client: method === "table" && client.evidence !== "sure" ? { ...client, isScoped: true } : client };
}

/** Where the builder that a call may give was made. `isQuery` tells whether it is one. */
export function startOf(call: Call, scene: Scene): Start | undefined {
  const starts = memo(STARTS, scene.evaluator, () => new Map<Call, Start | undefined>());
  return memo(starts, call, () => findStart(call, scene));
}

/** Whether a value is a builder of Knex's, with its table. */
export function isBuilder(value: Value, scene: Scene): boolean {
  const last = lastCallOf(value, scene);
  const start = last && startOf(last, scene);
  if (!last || !start || (OUTPUTS.test(methodOf(last)) && !ENDS.test(methodOf(last)))) return false;
  if (start.model) return true;
  const calls = [last];
  for (let call: Call | undefined = last; call !== start.call && calls.length < MAX_LINKS; calls.push(call))
    if (!(call = callBefore(call, scene))) return false;
  const links = calls.map(linkOf);
  const isOpening = start.tableAt !== undefined;
  const methods = (isOpening ? links.slice(0, -1) : links).map(({ method }) => method);
  const table = isOpening
    ? start.call.args[start.tableAt]?.value
    : links.find(({ method }) => TABLE.test(method))?.args[0];
  const isKnown = isKnownTable(table, scene);
  // `getKnex(tenant)` gives a client.
  if (methods.length === 0) return start.client.evidence !== "none" && (isKnown || isNamed(table, scene));
  if (start.client.evidence === "sure" && (isKnown || isMethod(methods.at(-1) ?? ""))) return true;
  if (!isMethod(methods.at(-1) ?? "")) return false;
  // `schema.table("tasks", (table) => …)` alters one.
  const isAltered = links.some(({ method, args }) => method === "table" && args.length > 1);
  const isTelling = !isAltered && methods.some((method) => TELLING.test(method));
  if (start.client.evidence === "none") return isKnown && isTelling && !isCallbacks(start, scene);
  return isOpening || (isNamed(table, scene) && (isTelling || methods.at(-1) === "select"));
}

function isNamed(table: Value | undefined, { evaluator }: Scene): boolean {
  return TABLE_NAME.test(evaluator.textOf(table) ?? "");
}

/** What a builder's callback does with its argument is a part of that builder's query. */
function isCallbacks({ call: { callee }, tableAt }: Start, { evaluator }: Scene): boolean {
  if (tableAt !== undefined || callee.kind !== "member") return false;
  return armsOf(evaluator.reduce(callee.object)).some(({ value }) => value.kind === "parameter");
}

function looksBuilt(value: Value): boolean {
  const isName = (each: Value): boolean =>
    each.kind === "constant" && typeof each.value === "string" && TABLE_NAME.test(each.value);
  const builds = ({ method, args }: Link): boolean =>
    isMethod(method) || MODEL_STARTS.test(method) || args.some(isName);
  return armsOf(value).some(({ value: arm }) => arm.kind === "call" && builds(linkOf(arm)));
}

/** Whether a call is worth following, by what is written at it and by what is done with its result. */
function mayBuild(call: Call, { evaluator }: Scene): boolean {
  const { callee, args } = call;
  const around = [call, ...args.map(({ value }) => value), ...(callee.kind === "member" ? [callee.object] : [])];
  return around.some(looksBuilt) || evaluator.trace.callsOn(call).some((each) => isMethod(methodOf(each.call)));
}

/** Objection's own methods may follow each other, so that none of Knex's is near. */
function isInModelChain(call: Call): boolean {
  const receiver = call.callee.kind === "member" ? call.callee.object : undefined;
  return MODEL_STARTS.test(methodOf(call)) || (receiver?.kind === "call" && isInModelChain(receiver));
}

export function isQuery(call: Call, scene: Scene): boolean {
  return (isInModelChain(call) || mayBuild(call, scene)) && isBuilder(call, scene);
}

/** Whether a call gives a builder though it is not made on one, as `tenantDb(knex, tenant).table("tasks")` does. */
export function starts(call: Call, scene: Scene): boolean {
  const before = callBefore(call, scene);
  return !before || !startOf(before, scene) || startOf(call, scene)?.call === call;
}
