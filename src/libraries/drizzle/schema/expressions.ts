import type { Value } from "../../../typescript/values/value.ts";
import { fragmentOf, quoted } from "../../definitions/fragments.ts";
import type { Tables } from "./tables.ts";
import { termOf } from "./terms.ts";

type Operator = (operands: readonly string[]) => string;

const between =
  (word: string): Operator =>
  (operands) =>
    `(${operands.join(` ${word} `)})`;

const OPERATORS = new Map<string, Operator>([
  ["and", between("and")],
  ["or", between("or")],
  ["eq", between("=")],
  ["ne", between("<>")],
  ["gt", between(">")],
  ["gte", between(">=")],
  ["lt", between("<")],
  ["lte", between("<=")],
  ["like", between("like")],
  ["inArray", between("in")],
  ["notInArray", between("not in")],
  ["not", ([operand]) => `not ${operand}`],
  ["isNull", ([operand]) => `${operand} is null`],
  ["isNotNull", ([operand]) => `${operand} is not null`],
  ["asc", ([operand]) => `${operand} asc`],
  ["desc", ([operand]) => `${operand} desc`],
]);
/** The methods that leave a column or an expression what it is. */
const DECORATIONS = /^(asc|desc|nullsFirst|nullsLast|op|inlineParams)$/;

/** The SQL of an index's part, of its predicate or of a policy's condition. */
export function sqlOf(expression: Value, tables: Tables): string {
  return fragmentOf(expression, tables.evaluator, (value, inner) => {
    const callee = value.kind === "call" ? tables.evaluator.reduce(value.callee) : undefined;
    if (callee?.kind === "member" && typeof callee.key === "string" && DECORATIONS.test(callee.key))
      return inner(callee.object);
    const column = tables.columnOf(value)?.column;
    if (column) return quoted(column.name);
    const [step, further] = termOf(value, tables.evaluator)?.steps ?? [];
    return step?.call && !further ? OPERATORS.get(step.name)?.(step.args.map(inner)) : undefined;
  });
}
