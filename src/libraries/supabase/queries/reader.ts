import { oneOf } from "../../../source/patterns.ts";
import { methodOf, type Call } from "../../../typescript/values/value.ts";
import { callsBehind, chainOf, historyOf, type Step } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import { Query, type Assignment } from "../../builders/query.ts";
import type { BuilderReader, Ending, Scene } from "../../builders/reader.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { assignmentsIn } from "../../builders/rows.ts";
import type { Sql } from "../../builders/sql.ts";
import { tableNamed } from "../../definitions/table-changes.ts";
import { Filters, isFilter } from "./filters.ts";

const VERBS = new Map<string, Query["verb"]>([
  ["select", "select"],
  ["insert", "insert"],
  ["upsert", "insert"],
  ["update", "update"],
  ["delete", "delete"],
]);
const ENDS = /^(then)$/;
/** They shape the answer, and not the rows that it is about. */
const HARMLESS = oneOf(`select order limit range single maybeSingle csv geojson explain returns overrideTypes
  throwOnError abortSignal setHeader rollback maxAffected retry then`);
const CLIENT = /supabase|^(sb|admin|client)$|(Admin|Client)$/i;

function isQuery(call: Call, { evaluator, catalog }: Scene): boolean {
  const method = methodOf(call);
  if (!VERBS.has(method) && !isFilter(method) && !HARMLESS.test(method)) return false;
  const { calls } = callsBehind(call, evaluator);
  const at = calls.findIndex((each) => methodOf(each) === "from");
  const from = calls[at];
  if (from?.callee.kind !== "member" || !VERBS.has(methodOf(calls[at - 1]))) return false;
  // Knex has these names too, and says `where`.
  if (calls.some((each) => /^(\w*[wW]here\w*|first|\w*[jJ]oin)$/.test(methodOf(each)))) return false;
  const { name, type } = declarationOf(from.callee.object, evaluator);
  const table = evaluator.textOf(from.args[0]?.value);
  if (/^(storage|knex|trx)$/.test(name)) return false;
  return CLIENT.test(name) || /Supabase/.test(type) || (table !== undefined && !!catalog.find(tableNamed(table)));
}

function rowOf(rows: Argument, reading: Reading): Assignment[] {
  const row = assignmentsIn(rows, reading, (key, field) => reading.assignment(key, field));
  return row.length > 0 ? row : [{ column: reading.anything(rows) }];
}

function page({ method, args: [first] }: Step, query: Query, reading: Reading): void {
  query.isReachMeant ||= /^(limit|single|maybeSingle|maxAffected)$/.test(method);
  if (!first || query.verb !== "select") return;
  const column = method === "order" ? reading.evaluator.textOf(first.value) : undefined;
  if (method === "order")
    query.order.push(column && /^\w+$/.test(column) ? reading.name([column], first.node) : reading.anything(first));
  if (method === "limit") query.limit = reading.bound(first);
  if (method === "range") [query.limit, query.offset] = [reading.text("?", first.node), reading.bound(first)];
}

function read(given: Argument, ending: Ending, reading: Reading): Sql | undefined {
  const { evaluator } = reading;
  // `from` gives a new builder to each verb.
  const isStart = ({ callee }: Call): boolean =>
    callee.kind === "member" && methodOf(evaluator.reduce(callee.object)) === "from";
  const { root, steps, isOpen } = historyOf(given.value, reading, { isStart, leaves: ENDS });
  const [start, ...rest] = steps;
  const verb = start && VERBS.get(start.method);
  const path = chainOf(root, reading).steps;
  const [named] = path.at(-1)?.method === "from" ? (path.at(-1)?.args ?? []) : [];
  if (!start || !verb || !named)
    return root.kind === "constant" ? undefined : reading.cannotRead("it is not seen how it starts");

  const table = reading.stringOf(named);
  const schema = reading.stringOf(path.findLast(({ method }) => method === "schema")?.args[0]);
  const query = new Query();
  query.verb = verb;
  query.from = [table === undefined ? reading.anything(named) : reading.name([schema, table], named.node)];
  const [first] = start.args;
  if (verb === "insert" || verb === "update") query.row = rowOf(first ?? named, reading);
  const selection = verb === "select" && first ? evaluator.textOf(first.value) : "";
  const filters = new Filters(reading, table, selection?.includes("!inner") ?? true);
  for (const step of rest) {
    if (isFilter(step.method)) query.where.add(filters.of(step));
    else if (HARMLESS.test(step.method)) page(step, query, reading);
    else query.open = reading.anything({ value: step.call, node: step.node });
  }
  if (verb !== "insert" && (isOpen || ending === "handed on")) query.open = reading.anything(given);
  return query.sql;
}

export const reader: BuilderReader = { ends: ENDS, isQuery, starts: (call) => methodOf(call) === "from", read };
