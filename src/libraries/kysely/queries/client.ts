import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { dataOf, linkOf, propertiesOf } from "../../../typescript/values/shapes.ts";
import { armsOf, awaitedIn, methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { callsBehind } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import type { CamelCase } from "./names.ts";

const MAX_DEPTH = 6;
/** These give a client that sends what the one before it would. */
const PASSES_ON = /^(transaction|startTransaction|connection|execute|savepoint|set[A-Z]\w+|with(Recursive|Tables)?)$/;

/** What a client does to each query before it is sent. */
export interface Client {
  /** Its `new Kysely` was found, so it has no plugins but those that are known. */
  isSeen: boolean;
  camelCase?: CamelCase;
  schema?: string;
  /** It may add conditions of its own, or keep each tenant in a schema. */
  isScoped: boolean;
}

/** The name that Kysely exports a value by, such as `sql.ref`. */
export function exportedAs(value: Value, evaluator: Evaluator): string | undefined {
  const origin = evaluator.originOf(value);
  return origin && /^(npm:)?kysely($|[/@])/.test(origin.from) ? origin.path.join(".") : undefined;
}

function addPlugin(written: Value, client: Client, evaluator: Evaluator): void {
  const plugin = evaluator.reduce(written);
  const name = plugin.kind === "call" ? exportedAs(plugin.callee, evaluator) : undefined;
  if (plugin.kind !== "call" || name === undefined || name === "WithSchemaPlugin") client.isScoped = true;
  else if (name === "CamelCasePlugin") client.camelCase = dataOf(plugin.args[0]?.value, evaluator) ?? {};
}

function configure(config: Value | undefined, client: Client, evaluator: Evaluator): void {
  const { known, isOpen } = propertiesOf(config, evaluator);
  const plugins = known.get("plugins");
  for (const { value } of plugins ? evaluator.entriesOf(plugins) : []) addPlugin(value, client, evaluator);
  client.isSeen = !isOpen && !client.isScoped;
}

function apply(call: Call, client: Client, evaluator: Evaluator): void {
  const { method, args } = linkOf(call);
  const [first] = args;
  if (call.isNew) {
    if (exportedAs(call.callee, evaluator) === "Kysely") configure(first, client, evaluator);
  } else if (method === "withoutPlugins") {
    Object.assign(client, { isSeen: true, isScoped: false, camelCase: undefined, schema: undefined });
  } else if (method === "withPlugin" && first) {
    addPlugin(first, client, evaluator);
  } else if (method === "withSchema") {
    const schema = evaluator.textOf(first);
    Object.assign(client, schema === undefined ? { isScoped: true } : { schema });
  } else if (first && !PASSES_ON.test(method)) client.isScoped = true;
}

/** The client that a value comes from: a transaction's, or the one that a constructor keeps. */
function sourceOf(root: Value, evaluator: Evaluator): Value | undefined {
  if (root.kind === "operation") return awaitedIn(root);
  if (root.kind === "member") return declarationOf(root, evaluator).assigned;
  const callee = root.kind === "parameter" ? root.givenTo?.callee : undefined;
  return callee?.kind === "member" ? callee.object : undefined;
}

function follow(written: Value, client: Client, evaluator: Evaluator, depth: number): void {
  for (const { value } of armsOf(evaluator.reduce(written))) {
    const { root, calls } = callsBehind(value, evaluator);
    const source = depth < MAX_DEPTH ? sourceOf(root, evaluator) : undefined;
    if (source) follow(source, client, evaluator, depth + 1);
    for (const call of calls.toReversed()) if (isOfClient(call, depth)) apply(call, client, evaluator);
  }
}

/** Behind a callback's parameter may stand a query's own calls, which say nothing of its client. */
function isOfClient(call: Call, depth: number): boolean {
  const method = methodOf(call);
  return depth === 0 || method === "" || method.startsWith("with");
}

/** `plugins` are the calls of `withPlugin` on the query itself. */
export function clientOf(value: Value, plugins: readonly Call[], evaluator: Evaluator): Client {
  const client: Client = { isSeen: false, isScoped: false };
  follow(value, client, evaluator, 0);
  for (const call of plugins) apply(call, client, evaluator);
  return client;
}
