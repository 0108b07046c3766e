import type { Node } from "oxc-parser";
import { columnOfField, type Model } from "../../../catalog/model.ts";
import { pathOf } from "../../../typescript/program.ts";
import { armsOf, isNull } from "../../../typescript/values/value.ts";
import { noteFilter } from "../../builders/lost-conditions.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, sql, type Sql } from "../../builders/sql.ts";

const OPERATORS = new Map([
  ["eq", "="],
  ["ne", "<>"],
  ["not", "<>"],
  ["gt", ">"],
  ["gte", ">="],
  ["lt", "<"],
  ["lte", "<="],
  ["like", "LIKE"],
  ["iLike", "LIKE"],
  ["startsWith", "LIKE"],
  ["notLike", "NOT LIKE"],
  ["notILike", "NOT LIKE"],
]);
const NULL_TESTS = new Map([
  ["eq", "IS NULL"],
  ["is", "IS NULL"],
  ["ne", "IS NOT NULL"],
  ["not", "IS NOT NULL"],
]);

/** The conditions on one model's table. */
export class Where {
  readonly model: Model;
  /** What the statement calls the table. */
  readonly alias: string;
  private readonly reading: Reading;

  constructor(model: Model, alias: string, reading: Reading) {
    this.model = model;
    this.alias = alias;
    this.reading = reading;
    reading.speakOf(model);
  }

  columnNamed(key: string): string {
    return columnOfField(this.model, key) ?? key;
  }

  column(name: string, place: Node): Sql {
    return this.reading.name([this.alias, name], place);
  }

  of(where: Argument | undefined): Sql | undefined {
    return where && allOf(this.members(where));
  }

  /** An object's conditions, or a list's, each on its own. */
  private members(where: Argument): (Sql | undefined)[] {
    const { reading } = this;
    noteFilter(where, reading);
    const { kind } = where.isSpread ? { kind: "spread" } : reading.settle(where);
    if (kind === "constant") return [];
    if (kind === "array") return reading.fieldsOf(where).map((each) => this.of(each));
    if (kind === "object") return reading.fieldsOf(where).map((field) => this.condition(field));
    const text = this.literalOf(where);
    return [text ? sql`(${text})` : reading.anything(where)];
  }

  /** The argument of `literal(…)` or `col(…)`. */
  private argumentOf(given: Argument, helper: string): Argument | undefined {
    const value = this.reading.evaluator.reduce(given.value);
    return value.kind === "call" && pathOf(value.node).split(".").at(-1) === helper ? value.args[0] : undefined;
  }

  /** Text that names a table is left as a hole, since Sequelize's aliases are not those here. */
  private literalOf(given: Argument): Sql | undefined {
    const written = this.argumentOf(given, "literal");
    const text = written && this.reading.raw(written, "raw");
    return text?.some((piece) => piece.kind === "text" && /[\w"`]\.["`a-z]/i.test(piece.text)) ? undefined : text;
  }

  private operatorOf({ computed }: Field): string | undefined {
    const value = computed && this.reading.evaluator.reduce(computed);
    const isOperator = value?.kind === "member" && /(^|\.)Op\.\w+$/.test(pathOf(value.node));
    return isOperator && typeof value.key === "string" ? value.key : undefined;
  }

  private condition(field: Field): Sql | undefined {
    const { key } = field;
    const operator = this.operatorOf(field);
    if (operator === "and") return this.of(field);
    if (operator === "or") return anyOf(this.members(field)) ?? this.reading.text("0 = 1", field.node);
    const negated = operator === "not" ? this.of(field) : undefined;
    if (negated) return sql`NOT (${negated})`;
    if (key === undefined || key.startsWith("$")) return this.reading.anything(field);
    const [name = "", path] = key.split(".");
    const column = this.column(this.columnNamed(name), field.node);
    return path === undefined ? this.test(column, field) : sql`${column} @> ${this.reading.bound(field)}`;
  }

  /** What a column is to be: a value, a list, or an object of operators. */
  private test(column: Sql, given: Argument): Sql | undefined {
    const { reading } = this;
    const reduced = reading.evaluator.reduce(given.value);
    const mayBeObject = armsOf(reduced).some(({ value }) => reading.evaluator.reduce(value).kind === "object");
    const value = mayBeObject ? reading.settle(given) : reduced;
    if (value.kind === "object")
      return allOf(reading.fieldsOf({ ...given, value }).map((each) => this.operation(column, each)));
    return this.comparison(column, value.kind === "array" ? "in" : "eq", given);
  }

  private operation(column: Sql, field: Field): Sql | undefined {
    const { reading } = this;
    const operator = this.operatorOf(field);
    // A plain key is a path into JSON.
    if (operator === undefined)
      return field.key === undefined ? reading.anything(field) : sql`${column} @> ${reading.bound(field)}`;
    if (operator === "col") return reading.anything(field);
    if (operator !== "or" && operator !== "and") return this.comparison(column, operator, field);
    const isList = reading.settle(field).kind === "array";
    const tests = reading
      .fieldsOf(field)
      .map((each) => (isList && !each.isSpread ? this.test(column, each) : this.operation(column, each)));
    return (operator === "or" ? anyOf : allOf)(tests);
  }

  private comparison(column: Sql, operator: string, given: Argument): Sql {
    const { reading } = this;
    const value = reading.evaluator.reduce(given.value);
    const nullTest = isNull(value) ? NULL_TESTS.get(operator) : undefined;
    if (nullTest) return sql`${column} ${nullTest}`;
    if (["literal", "col", "fn"].some((helper) => this.argumentOf(given, helper))) return reading.anything(given);
    if (operator === "in" || operator === "any") return sql`${column} IN ${reading.boundList(given)}`;
    if (operator === "notIn") return sql`${column} NOT IN ${reading.boundList(given)}`;
    return sql`${column} ${OPERATORS.get(operator) ?? "@>"} ${reading.bound(given)}`;
  }
}
