import type { Node } from "oxc-parser";
import type { Call } from "../../../typescript/values/value.ts";
import { stepOf } from "../../builders/chains.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, sql, type Sql } from "../../builders/sql.ts";
import { builderFor } from "../schema/terms.ts";
import type { Expressions } from "./expressions.ts";
import { AROUND, INFIX } from "./operators.ts";
import { finderOf } from "./recognise.ts";
import { columnName, standInFor, tableNamed, type TableSource } from "./sources.ts";
import { Statement } from "./statement.ts";

/** The options of `db.query`, for one table. */
class Options {
  private readonly table: TableSource;
  private readonly expressions: Expressions;
  private readonly reading: Reading;

  constructor(table: TableSource, expressions: Expressions) {
    this.table = table;
    this.expressions = expressions;
    this.reading = expressions.reading;
  }

  /** A callback is given the table and Drizzle's operators. */
  private resultOf(given: Argument, value = this.reading.settle(given)): Argument {
    if (value.kind !== "function") return given;
    return { ...given, value: this.reading.evaluator.call(value, [standInFor(this.table, value), builderFor(value)]) };
  }

  private column({ key, node }: Field): Sql | undefined {
    const name = key === undefined ? undefined : columnName(this.table, key, this.reading);
    return name === undefined ? undefined : this.reading.name([this.table.name, name], node);
  }

  filter(where: Argument | undefined): Sql | undefined {
    if (!where || where.isSpread) return this.expressions.condition(where);
    if (this.reading.settle(where).kind !== "object") return this.expressions.condition(this.resultOf(where));
    return allOf(this.reading.fieldsOf(where).map((field) => this.entry(field)));
  }

  order(orderBy: Argument): Sql[] {
    const { reading, expressions } = this;
    const result = this.resultOf(orderBy, reading.evaluator.reduce(orderBy.value));
    if (reading.evaluator.reduce(result.value).kind === "object")
      return reading.everyFieldOf(result).map((each) => this.column(each) ?? reading.anything(each));
    return reading.everyItemOf(result).map((each) => expressions.loosely(each));
  }

  /** `AND`, `OR` and `NOT`, which may stand among a table's filters or a column's. */
  private logic(field: Field, read: (inner: Argument) => Sql | undefined): Sql | undefined {
    if (field.key !== "NOT") return (field.key === "OR" ? anyOf : allOf)(this.reading.fieldsOf(field).map(read));
    const negated = read(field);
    return negated && sql`NOT (${negated})`;
  }

  private entry(field: Field): Sql | undefined {
    const { reading } = this;
    const { key } = field;
    if (key === undefined) return reading.anything(field);
    if (reading.isMissing(field)) return undefined;
    if (key === "RAW") return this.expressions.condition(this.resultOf(field));
    if (/^(AND|OR|NOT)$/.test(key)) return this.logic(field, (inner) => this.filter(inner));
    const column = this.column(field);
    return column ? this.tests(column, field) : reading.anything(field);
  }

  private tests(column: Sql, given: Argument): Sql | undefined {
    const { reading } = this;
    if (given.isSpread) return reading.anything(given);
    if (reading.settle(given).kind !== "object") return sql`${column} = ${reading.bound(given)}`;
    return allOf(reading.fieldsOf(given).map((field) => this.test(column, field)));
  }

  private test(column: Sql, field: Field): Sql | undefined {
    const { reading } = this;
    const { key = "" } = field;
    if (reading.isMissing(field)) return undefined;
    if (/^(AND|OR|NOT)$/.test(key)) return this.logic(field, (inner) => this.tests(column, inner));
    if (key === "in" || key === "notIn")
      return sql`${column} ${key === "in" ? "IN" : "NOT IN"} ${reading.boundList(field)}`;
    if (key === "isNull" || key === "isNotNull") return sql`${column}${AROUND.get(key)?.[1]}`;
    return INFIX.has(key) ? sql`${column} ${INFIX.get(key)} ${reading.bound(field)}` : reading.anything(field);
  }
}

/** `findFirst` or `findMany`. Drizzle joins what is under `with` by its declared keys, so that is left out. */
export function readFind(call: Call, reading: Reading): Sql {
  const finder = finderOf(call, reading.evaluator);
  const table = tableNamed(finder?.key, reading);
  if (!finder || !table) return reading.cannotRead("its table is not in the schema");
  const place: Node = finder.table.node;
  const { method, args } = stepOf(call, reading);
  const statement = new Statement(reading);
  const { query } = statement;
  const options = new Options(table, statement.expressions);
  const loosely = (key: string): Field | undefined => reading.looseOption(args[0], key);
  const orderBy = loosely("orderBy");
  query.from = [statement.fromItem(table, place)];
  query.where.add(options.filter(reading.option(args[0], "where")));
  query.order = orderBy ? options.order(orderBy) : reading.unseenOrder(args[0]);
  query.limit = method === "findFirst" ? reading.text("1", place) : statement.count(loosely("limit"));
  query.offset = statement.count(loosely("offset"));
  return query.sql;
}
