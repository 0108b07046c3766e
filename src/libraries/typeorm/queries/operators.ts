import { armsOf, isNull, type Value } from "../../../typescript/values/value.ts";
import { stepOf } from "../../builders/chains.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, sql, type Sql } from "../../builders/sql.ts";
import { Parameters } from "./parameters.ts";
import { exportedName } from "./receivers.ts";

const COMPARISONS = new Map([
  ["LessThan", "<"],
  ["LessThanOrEqual", "<="],
  ["MoreThan", ">"],
  ["MoreThanOrEqual", ">="],
  ["Like", "LIKE"],
  ["ILike", "LIKE"],
  ["ArrayContains", "@>"],
  ["JsonContains", "@>"],
  ["ArrayContainedBy", "<@"],
  ["ArrayOverlap", "&&"],
]);

type Operator = (column: Sql, first: Argument, args: readonly Argument[], reading: Reading) => Sql | undefined;

const isAmong: Operator = (column, list, _, reading) => sql`${column} IN ${reading.boundList(list)}`;

/** `Raw("now()")` is a value. `Raw((column) => …)` is all of a condition, with no brackets around it. */
const raw: Operator = (column, text, [, given], reading) => {
  const invocation = reading.evaluator.invocationOf(text.value);
  if (!invocation) return sql`${column} = ${reading.raw(text, "raw")}`;
  const parameters = new Parameters(reading);
  parameters.addAll(given);
  const own = ({ value }: Argument): Sql | undefined => (value === invocation.parameters[0] ? column : undefined);
  return parameters.fill(reading.raw({ value: invocation.result, node: text.node }, "raw", own));
};

const OPERATORS = new Map<string, Operator>([
  ["Equal", (column, value, _, reading) => sql`${column} = ${reading.bound(value)}`],
  ["In", isAmong],
  ["Any", isAmong],
  ["IsNull", (column) => sql`${column} IS NULL`],
  [
    "Between",
    (column, low, [, high = low], reading) => sql`${column} BETWEEN ${reading.bound(low)} AND ${reading.bound(high)}`,
  ],
  [
    "Not",
    (column, value, _, reading) =>
      mayBeOperator(value, reading)
        ? sql`NOT (${comparison(column, value, reading)})`
        : sql`${column} <> ${reading.bound(value)}`,
  ],
  ["And", (column, _, all, reading) => allOf(all.map((each) => comparison(column, each, reading)))],
  ["Or", (column, _, all, reading) => anyOf(all.map((each) => comparison(column, each, reading)))],
  ["Raw", raw],
]);

function operatorName(written: Value, reading: Reading): string | undefined {
  const value = reading.evaluator.reduce(written);
  return value.kind === "call" ? exportedName(value.callee, reading) : undefined;
}

export function mayBeOperator({ value }: Argument, reading: Reading): boolean {
  return armsOf(reading.evaluator.reduce(value)).some((arm) => operatorName(arm.value, reading));
}

/** What a value or a find operator asks of a column. */
export function comparison(column: Sql, given: Argument, reading: Reading): Sql {
  if (given.isSpread) return reading.anything(given);
  const call = mayBeOperator(given, reading) ? reading.settle(given) : undefined;
  const name = call && operatorName(call, reading);
  if (call?.kind !== "call" || !name) {
    const value = call ?? given.value;
    const known = reading.evaluator.reduce(value);
    // By version and setting, a bare null is skipped, refused or sent as IS NULL.
    if (isNull(known)) return sql`${column} IS NULL`;
    return sql`${column} = ${reading.bound({ ...given, value })}`;
  }
  const { args } = stepOf(call, reading);
  const [first = given] = args;
  const sign = COMPARISONS.get(name);
  if (sign) return sql`${column} ${sign} ${reading.bound(first)}`;
  return OPERATORS.get(name)?.(column, first, args, reading) ?? reading.anything(given);
}
