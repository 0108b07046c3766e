import type { Node } from "oxc-parser";
import type { Model } from "../../../catalog/model.ts";
import type { Evaluator } from "../../../typescript/values/evaluator.ts";
import { linkOf, propertiesOf } from "../../../typescript/values/shapes.ts";
import { armsOf, methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { callsBehind, stepOf } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import { Query, type Assignment } from "../../builders/query.ts";
import type { BuilderReader, Scene } from "../../builders/reader.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { assignmentsIn, isListed } from "../../builders/rows.ts";
import { listOf, type Sql } from "../../builders/sql.ts";
import { METHODS } from "./methods.ts";
import { Rows } from "./read-filter.ts";

/** These names are too common to be Prisma's unless they are given its options. */
const COMMON = /^(create|update|delete|count|upsert|aggregate|groupBy)$/;
const OPTIONS = /^(where|data|select|by|_count|_sum|_avg|_min|_max)$/;
const CLIENT = /prisma|^(db|tx|trx|client|database)$|^db[A-Z]|Transaction/i;

/** `prisma.task`, taken apart. */
function delegateOf(
  { callee }: Call,
  { evaluator, models }: Scene,
): { client: Value; model: Model | undefined; node: Node } | undefined {
  const written = callee.kind === "member" ? callee.object : undefined;
  const delegate = written?.kind === "member" ? written : written && evaluator.reduce(written);
  if (delegate?.kind !== "member" || typeof delegate.key !== "string") return undefined;
  const { key } = delegate;
  const model = models.find(
    ({ library, name }) => library === "Prisma" && name.charAt(0).toLowerCase() + name.slice(1) === key,
  );
  return { client: delegate.object, model, node: (written ?? delegate).node };
}

function isQuery(call: Call, scene: Scene): boolean {
  const { method, args } = linkOf(call);
  const delegate = METHODS.test(method) ? delegateOf(call, scene) : undefined;
  if (!delegate) return false;
  const { name, type } = declarationOf(delegate.client, scene.evaluator);
  if (!delegate.model) return /prisma/i.test(`${name} ${type}`) && !COMMON.test(method);
  if (!COMMON.test(method) || CLIENT.test(name) || CLIENT.test(type)) return true;
  return [...propertiesOf(args[0], scene.evaluator).known.keys()].some(
    (key) => key === "where" || (key !== "data" && OPTIONS.test(key)),
  );
}

/** Whether a client may add conditions of its own: it has a `query` extension or middleware, or code that is not seen made it. */
function isScoped(client: Value, evaluator: Evaluator, depth = 0): boolean {
  return armsOf(evaluator.reduce(client)).some(({ value }) => {
    const { root, calls } = callsBehind(value, evaluator);
    if (root.kind === "parameter" && root.givenTo?.callee.kind === "member" && depth < 4)
      return isScoped(root.givenTo.callee.object, evaluator, depth + 1);
    return calls.some((call) => {
      const { method, args } = linkOf(call);
      if (call.module.frame.trace.callsOn(call).some((use) => methodOf(use.call) === "$use")) return true;
      if (method !== "$extends") return !call.isNew && args.length > 0;
      const { known, isOpen } = propertiesOf(args[0], evaluator);
      return isOpen || known.has("query");
    });
  });
}

/** The columns that `data` writes. A `connect` or a nested `create` writes its relation's key. */
function rowOf(data: Field | undefined, rows: Rows, reading: Reading): Assignment[] {
  if (!data) return [];
  return assignmentsIn(data, reading, (key, field) => {
    const column = rows.columnNamed(key);
    if (column !== undefined) return reading.assignment(column, field);
    const association = rows.relationNamed(key)?.association;
    return (
      association && (association.holdsKey ? association.columns : []).map((name) => reading.assignment(name, field))
    );
  });
}

function orderOf(orderBy: Field | undefined, rows: Rows, reading: Reading): Sql[] {
  if (!orderBy) return [];
  return (orderBy.isSpread ? [orderBy] : reading.everyFieldOf(orderBy)).flatMap((field) => {
    if (isListed(field)) return orderOf(field, rows, reading);
    const column = rows.columnNamed(field.key);
    return [column === undefined ? reading.anything(field) : rows.column(column, field.node)];
  });
}

function read(given: Argument, _: unknown, reading: Reading): Sql | undefined {
  const call = given.value;
  const delegate = call.kind === "call" ? delegateOf(call, reading) : undefined;
  if (call.kind !== "call" || !delegate) return undefined;
  if (!delegate.model) return reading.cannotRead("its model is not in the schema");
  const { method, args } = stepOf(call, reading);
  const rows = new Rows(delegate.model, reading);
  const option = (key: string): Field | undefined => reading.option(args[0], key);
  const loosely = (key: string): Field | undefined => reading.looseOption(args[0], key);
  const open = isScoped(delegate.client, reading.evaluator)
    ? reading.anything({ value: delegate.client, node: delegate.node })
    : undefined;

  const statement = (verb: Query["verb"], data?: string): Query => {
    const query = Object.assign(new Query(), { verb, from: [rows.table(delegate.node)], open });
    if (verb !== "insert") query.where.add(rows.filter(option("where")));
    // The others refuse a filter that lacks a unique key.
    query.isReachMeant = !method.includes("Many") || !!loosely("limit");
    if (data) query.row = rowOf(option(data), rows, reading);
    if (verb === "update" && query.row.length === 0) query.row = [{ column: reading.anything(given) }];
    return query;
  };
  if (method.startsWith("create")) return statement("insert", "data").sql;
  if (method.startsWith("update")) return statement("update", "data").sql;
  if (method.startsWith("delete")) return statement("delete").sql;
  if (method === "upsert") return listOf([statement("update", "update").sql, statement("insert", "create").sql], "; ");

  const query = statement("select");
  const [take, skip] = ["take", "skip"].map(loosely);
  if (/^(count|aggregate|groupBy)$/.test(method)) query.outputs = [reading.text("count(*)", delegate.node)];
  else query.order = orderOf(loosely("orderBy"), rows, reading);
  if (method === "groupBy") query.groups = [reading.anything(loosely("by") ?? given)];
  query.limit = /^find(First|Unique)/.test(method) ? reading.text("1", delegate.node) : take && reading.bound(take);
  // Prisma orders a page by the primary key, unless it is told another order.
  if (skip && query.order.length === 0) query.order = [reading.anything(skip)];
  query.offset = skip && reading.bound(skip);
  return query.sql;
}

export const reader: BuilderReader = { ends: METHODS, isQuery, starts: () => true, read };
