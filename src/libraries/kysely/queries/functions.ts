import { isNull, methodOf, type Call } from "../../../typescript/values/value.ts";
import { chainOf, receiverOf, type Step } from "../../builders/chains.ts";
import { droppedWithout } from "../../builders/optional-values.ts";
import type { Argument } from "../../builders/reading.ts";
import { allOf, anyOf, listOf, sql, type Sql } from "../../builders/sql.ts";
import type { Expressions } from "./expressions.ts";
import { stepsIn } from "./steps.ts";

/** The SQL of one call. Undefined where its arguments are not those that it takes. */
type Write = (step: Step, read: Expressions) => Sql | undefined;

function ofOne(write: (argument: Argument, read: Expressions) => Sql | undefined): Write {
  return ({ args: [first] }, read) => first && write(first, read);
}

function between(keyword: string): Write {
  return ({ args: [subject, low, high] }, read) =>
    subject && low && high && sql`${read.reference(subject)} ${keyword} ${read.value(low)} AND ${read.value(high)}`;
}

/** `{ status: "open" }` is a list of equalities, from which undefined drops out. */
function conditionsIn(list: Argument, read: Expressions): Sql[] {
  const { reading, names } = read;
  return reading.fieldsOf(list).flatMap((field) => {
    if (field.isSpread || (field.computed && field.key === undefined)) return [reading.anything(field)];
    if (reading.isMissing(field)) return [];
    if (field.key === undefined) return [read.expression(field)];
    const value = reading.evaluator.reduce(field.value);
    const operator = isNull(value) ? "IS" : "=";
    const equality = sql`${names.reference(field.key, field.node)} ${operator} ${read.value(field)}`;
    return [droppedWithout(field, equality, reading)];
  });
}

function junction(join: typeof allOf, ifEmpty: string): Write {
  return ofOne((list, read) => join(conditionsIn(list, read)) ?? read.reading.text(ifEmpty, list.node));
}

/** A function call, in the parts that an aggregate's methods add to. */
function functionOf(step: Step, read: Expressions): { name: Sql; args: Sql } | undefined {
  const { reading } = read;
  const { method, node, args } = step;
  const references = (all: readonly Argument[]): Sql => listOf(all.map((each) => read.reference(each)));
  if (method === "countAll") return { name: reading.text("count", node), args: reading.text("*", node) };
  if (method !== "fn" && method !== "agg")
    return { name: reading.text(SQL_NAMES.get(method) ?? method, node), args: references(args) };
  const name = reading.stringOf(args[0]);
  if (name === undefined || !/^[\w.]+$/.test(name)) return undefined;
  return { name: reading.text(name, node), args: references(read.itemsOf(args[1])) };
}

const SQL_NAMES = new Map([
  ["jsonAgg", "json_agg"],
  ["toJson", "to_json"],
]);

export const AGGREGATE_PARTS = /^(distinct|filterWhere(Ref)?|over|orderBy|withinGroupOrderBy)$/;

function windowOf({ args: [callback], call, node }: Step, read: Expressions): Sql {
  const steps = callback ? stepsIn(callback, read.reading) : [];
  if (!steps) return sql`OVER (PARTITION BY ${read.reading.anything({ value: call, node })})`;
  const clause = (keyword: string, name: string): Sql | undefined => {
    const items = steps.filter(({ method }) => method === name).flatMap(({ args }) => read.itemsOf(args[0]));
    return items.length > 0 ? sql`${keyword} ${listOf(items.map((item) => read.reference(item)))}` : undefined;
  };
  const clauses = listOf([clause("PARTITION BY", "partitionBy"), clause("ORDER BY", "orderBy")], " ");
  return sql`${read.reading.text("OVER", node)} (${clauses})`;
}

/** `fn.count("id").distinct().filterWhere(…).over(…)`. The order of an aggregate's input matters to no rule. */
export function aggregateOf(last: Call, read: Expressions): Sql | undefined {
  const [first, ...parts] = chainOf(last, read.reading, (call) => read.nameOf(call).startsWith("fn")).steps;
  const called = first && functionOf(first, read);
  if (!called) return undefined;
  const named = (prefix: string): Step[] => parts.filter(({ method }) => method.startsWith(prefix));
  const filter = listOf(
    named("filterWhere").map((step) => read.condition(step)),
    " AND ",
  );
  const [over] = named("over");
  const whole = sql`${called.name}(${named("distinct").length > 0 ? "DISTINCT " : ""}${called.args})`;
  return listOf(
    [whole, filter.length > 0 ? sql`FILTER (WHERE ${filter})` : undefined, over && windowOf(over, read)],
    " ",
  );
}

function caseOf({ call }: Step, read: Expressions): Sql {
  const { reading } = read;
  const { steps } = chainOf(call, reading, (each) => methodOf(each) === "case");
  const hasSubject = !!steps[0]?.args[0];
  const parts = steps.map((step) => {
    const [first, second] = step.args;
    const keyword = reading.text(step.method === "endCase" ? "END" : step.method.toUpperCase(), step.node);
    if (!first) return keyword;
    if (step.method === "case") return sql`${keyword} ${read.reference(first)}`;
    if (!step.method.startsWith("when")) return sql`${keyword} ${read.value(first)}`;
    return sql`WHEN ${hasSubject && !second ? read.value(first) : read.condition(step)}`;
  });
  return listOf(parts, " ");
}

function jsonObjectOf(object: Argument, read: Expressions): Sql {
  const { reading } = read;
  const pairs = reading.everyFieldOf(object).map((field) => sql`'', ${read.expression(field)}`);
  return sql`${reading.text("json_build_object", object.node)}(${listOf(pairs)})`;
}

function identifierOf({ args }: Step, { reading, names }: Expressions): Sql | undefined {
  const parts = args.map((each) => reading.stringOf(each));
  return args[0] && parts.every((part) => part !== undefined) ? names.identifier(parts, args[0].node) : undefined;
}

function castOf({ args: [subject, type], node }: Step, read: Expressions): Sql | undefined {
  const name = read.reading.stringOf(type);
  const target = name !== undefined && /^[\w (),]+$/.test(name) ? name : "text";
  return subject && sql`CAST(${read.reference(subject)} AS ${read.reading.text(target, node)})`;
}

const reference = ofOne((name, read) => read.reference(name));
const value = ofOne((given, read) => read.reading.bound(given));
const table = ofOne((name, read) => read.table(name));
const call: Write = (step, read) => aggregateOf(step.call, read);
const FN = ["agg", "any", "avg", "coalesce", "count", "countAll", "jsonAgg", "max", "min", "sum", "toJson"];

/** The functions that make an expression. */
export const FUNCTIONS = new Map<string, Write>([
  ["eb", (step, read) => read.condition(step)],
  ["eb.and", junction(allOf, "1 = 1")],
  ["eb.or", junction(anyOf, "1 = 0")],
  ["eb.not", ofOne((operand, read) => sql`NOT ${read.reference(operand)}`)],
  ["eb.neg", ofOne((operand, read) => sql`- ${read.reference(operand)}`)],
  [
    "eb.exists",
    ({ args: [query], node }, read) => query && sql`${read.reading.text("EXISTS", node)} ${read.expression(query)}`,
  ],
  ["eb.between", between("BETWEEN")],
  ["eb.betweenSymmetric", between("BETWEEN SYMMETRIC")],
  ["eb.parens", (step, read) => sql`(${read.condition(step)})`],
  ["eb.cast", castOf],
  ["eb.refTuple", ({ args }, read) => sql`(${listOf(args.map((each) => read.reference(each)))})`],
  ["eb.tuple", ({ args }, read) => sql`(${listOf(args.map((each) => read.value(each)))})`],
  ["eb.ref", reference],
  ["eb.table", table],
  ["eb.val", value],
  ["eb.lit", value],
  ["fn", call],
  ...FN.map((name): [string, Write] => [`fn.${name}`, call]),
  ["dynamic.ref", reference],
  ["dynamic.table", table],
  ["sql.ref", reference],
  ["sql.table", table],
  ["sql.id", identifierOf],
  ["sql.val", value],
  ["sql.lit", value],
  // Each dialect has its own names for the JSON functions, and the same shape around the query.
  ["jsonArrayFrom", ofOne((query, read) => sql`(SELECT json_agg(agg) FROM ${read.expression(query)} AS agg)`)],
  ["jsonObjectFrom", ofOne((query, read) => sql`(SELECT to_json(obj) FROM ${read.expression(query)} AS obj)`)],
  ["jsonBuildObject", ofOne(jsonObjectOf)],
]);

function subjectOf(step: Step, read: Expressions): Sql {
  return read.expression({ value: receiverOf(step.call), node: step.node });
}

/** `a.or(b).or(c)` has one pair of brackets. */
function continued({ call, method }: Step, read: Expressions): Sql | undefined {
  const isFirst = (each: Call): boolean => {
    const before = read.reading.settle({ value: receiverOf(each), node: each.node });
    return before.kind !== "call" || methodOf(before) !== method || read.nameOf(before) !== "";
  };
  const { steps } = chainOf(call, read.reading, isFirst);
  const operands = [steps[0] && subjectOf(steps[0], read), ...steps.map((step) => read.condition(step))];
  return method === "or" ? anyOf(operands) : allOf(operands);
}

const path: Write = (step, read) =>
  step.args[0] && sql`(${subjectOf(step, read)} -> ${read.reading.bound(step.args[0])})`;

/** The methods that go on from an expression. */
export const SUFFIXES = new Map<string, Write>([
  ["as", (step, read) => step.args[0] && sql`${subjectOf(step, read)} AS ${read.alias(step.args[0])}`],
  ["and", continued],
  ["or", continued],
  ["end", caseOf],
  ["key", path],
  ["at", path],
  ["$castTo", subjectOf],
  ["$notNull", subjectOf],
]);
