import { oneOf } from "../../../source/patterns.ts";
import type { Step } from "../../builders/chains.ts";
import { replaceConditions } from "../../builders/lost-conditions.ts";
import type { Conditions } from "../../builders/query.ts";
import type { Argument } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import type { Action, Builder } from "./builder.ts";
import { Filter } from "./filter.ts";
import { rowOf } from "./row.ts";
import { from, join, start } from "./tables.ts";

export const STARTS = /^(createQueryBuilder|subQuery)$/;
export const WRITES = /^(insert|update|delete|softDelete|restore)$/;

/** With no `and` or `or` before its name, a method throws away the conditions so far. */
function conditionOf(
  listIn: (builder: Builder) => Conditions,
  read: (builder: Builder, given: Argument) => Sql | undefined,
): Action {
  return (builder, step, first) => {
    const { method, args } = step;
    const list = listIn(builder);
    if (/^(and|or)/.test(method)) list.add(read(builder, first), method.startsWith("or") ? "OR" : "AND", step);
    else replaceConditions(list, step, () => read(builder, first), builder.reading);
    builder.parameters.addAll(args[1]);
  };
}

const whereOf = ({ where }: Builder): Conditions => where;

function inIds({ main, reading }: Builder, ids: Argument): Sql | undefined {
  return main ? new Filter(reading, "builder").ids(main.rows, ids) : reading.anything(ids);
}

function outputOf(builder: Builder, given: Argument): Sql {
  const { reading } = builder;
  if (reading.evaluator.reduce(given.value).kind === "function") return sql`(${builder.subquery(given)})`;
  return builder.text(given);
}

const select: Action = (builder, { method, args }, first) => {
  const { query, reading } = builder;
  if (args.length === 0) return;
  const alias = args[1] && reading.evaluator.textOf(args[1].value);
  const outputs = reading.everyItemOf(first).map((each) => outputOf(builder, each));
  const named = alias ? outputs.map((each) => sql`${each} AS ${reading.name([alias], first.node)}`) : outputs;
  query.outputs = method === "select" ? named : [...query.outputs, ...named];
};

const orderBy: Action = (builder, { method, args }, first) => {
  const { query, reading } = builder;
  const isObject = reading.evaluator.reduce(first.value).kind === "object";
  const keys = isObject
    ? reading
        .everyFieldOf(first)
        .map((field) => (field.key ? reading.text(field.key, field.node) : reading.anything(field)))
    : args.slice(0, 1).map((each) => builder.text(each));
  query.order = method === "orderBy" ? keys : [...query.order, ...keys];
};

const groupBy: Action = (builder, { method, args }) => {
  const keys = args.map((each) => builder.text(each));
  builder.query.groups = method === "groupBy" ? keys : [...builder.query.groups, ...keys];
};

const values: Action = (builder, _, given) => {
  const { query, main, reading } = builder;
  query.row = main ? rowOf(main.rows, given, reading) : [];
  if (query.row.length === 0) query.row = [{ column: reading.anything(given) }];
};

/** Until `set` or `values` is seen, any columns may be written. */
const write: Action = (builder, step, first) => {
  const { method, args } = step;
  const { query, reading } = builder;
  query.verb = method === "insert" || method === "delete" ? method : "update";
  query.row = [{ column: reading.anything(first) }];
  if (method !== "update" || args.length === 0) return;
  const hasEntity = args.length > 1 || !builder.main || !!builder.modelOf(first);
  if (hasEntity) from(builder, step, first);
  const given = args[hasEntity ? 1 : 0];
  if (given) values(builder, step, given);
};

const commonTable: Action = (builder, { args }, first) => {
  const { query, reading } = builder;
  const name = reading.stringOf(args[1]) ?? reading.cannotRead("an alias is not known");
  const body = reading.settle(first).kind === "call" ? builder.subquery(first) : builder.text(first);
  const columns = reading.everyFieldOf(reading.option(args[2], "columnNames")).map((each) => builder.text(each));
  query.isRecursive ||= !!reading.option(args[2], "recursive");
  query.ctes.push(
    sql`${reading.name([name], first.node)}${columns.length > 0 ? sql` (${listOf(columns)})` : ""} AS (${body})`,
  );
};

const page =
  (clause: "limit" | "offset"): Action =>
  (builder, { method, args: [count] }) => {
    builder.query[clause] = count && builder.reading.bound(count);
    if (method === "skip") builder.skip = count;
  };

const distinct: Action = (builder, { method, node }, first) => {
  const { query, reading } = builder;
  const keys = method === "distinctOn" ? reading.everyItemOf(first).map((each) => builder.text(each)) : undefined;
  query.distinct = keys?.length
    ? sql`DISTINCT ON (${listOf(keys)})`
    : (query.distinct ?? reading.text("DISTINCT", node));
};

/** It counts entities, whatever is selected or joined. */
const count: Action = ({ query, main, reading }, { node }) => {
  const [key] = main?.rows.primaryKey ?? [];
  const counted =
    main && key && query.joins.length > 0 ? sql`DISTINCT ${main.rows.column(key, node)}` : reading.text("*", node);
  Object.assign(query, { outputs: [sql`count(${counted})`], order: [], groups: [] });
  query.limit = query.offset = query.distinct = undefined;
};

const SETTINGS = oneOf(`clone cache comment withDeleted useTransaction useIndex set(Lock|OnLocked|Option|QueryRunner)
  maxExecutionTime timeTravelQuery returning output orIgnore orUpdate onConflict updateEntity callListeners printSql
  disableEscaping loadAllRelationIds loadRelation\\w+`);

const ACTIONS: readonly (readonly [RegExp, Action])[] = [
  [/^createQueryBuilder$/, start],
  [/^subQuery$/, (builder) => void (builder.isBracketed = true)],
  [/^(where|(and|or)Where)$/, conditionOf(whereOf, (builder, given) => builder.condition(given))],
  [/^(where|(and|or)Where)InIds$/, conditionOf(whereOf, inIds)],
  [/^(where|(and|or)Where)Exists$/, conditionOf(whereOf, (builder, given) => sql`EXISTS (${builder.subquery(given)})`)],
  [
    /^(having|(and|or)Having)$/,
    conditionOf(
      ({ query }) => query.having,
      (builder, given) => builder.text(given),
    ),
  ],
  [/^(select|addSelect)$/, select],
  [/^(from|addFrom|into)$/, from],
  [/^(inner|left)Join(AndSelect|AndMapOne|AndMapMany)?$/, join],
  [/^(orderBy|addOrderBy)$/, orderBy],
  [/^(groupBy|addGroupBy)$/, groupBy],
  [/^(limit|take)$/, page("limit")],
  [/^(offset|skip)$/, page("offset")],
  [/^distinct(On)?$/, distinct],
  [WRITES, write],
  [/^(set|values)$/, values],
  [/^addCommonTableExpression$/, commonTable],
  [/^setParameter$/, ({ parameters, reading }, { args }) => parameters.add(reading.stringOf(args[0]), args[1])],
  [/^setParameters$/, ({ parameters }, _, given) => parameters.addAll(given)],
  [/^getCount$/, count],
  [/^get(One|Many)\w*$/, (builder) => void (builder.givesEntities = true)],
  [/^(get(Raw)?(One|Many)\w*|getRawAndEntities|getExists|getQuery\w*|getSql|execute|stream)$/, () => undefined],
  [/^relation$/, ({ reading }) => reading.cannotRead("a relation builder is not read")],
  [SETTINGS, () => undefined],
];

function actionOf(method: string): Action | undefined {
  return ACTIONS.find(([names]) => names.test(method))?.[1];
}

export function isBuilderMethod(method: string): boolean {
  return !!actionOf(method);
}

export function applyStep(step: Step, builder: Builder): void {
  const whole = { value: step.call, node: step.node };
  const action = actionOf(step.method);
  if (action) action(builder, step, step.args[0] ?? whole);
  else builder.open(whole);
}
