import type { Node } from "oxc-parser";
import { armsOf, methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { stepOf } from "../../builders/chains.ts";
import { noteFilter, type ConditionTest } from "../../builders/lost-conditions.ts";
import { droppedWithout } from "../../builders/optional-values.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, sql, type Sql } from "../../builders/sql.ts";
import { functionOf } from "./methods.ts";
import { AROUND, INFIX, isOperator, MEMBERSHIP, RANGES } from "./operators.ts";
import { isBuilder } from "./recognise.ts";
import { columnOf, sourceOf, type Source, type TableSource } from "./sources.ts";

/** The methods of a fragment that give the same SQL. */
const WRAPPERS = /^(as|mapWith|inlineParams|getSQL|if)$/;
const FRAGMENTS = /^(raw|join|fromList|identifier|empty|append)$/;

/** The statement that expressions are in. */
interface Surroundings {
  readonly reading: Reading;
  /** The SQL of a query inside it, without brackets. */
  subquery(query: Argument): Sql;
  fromItem(source: Source, place: Node): Sql;
  /** What a column is qualified by, where Drizzle does not use its own table. Undefined leaves it bare. */
  readonly qualifier?: (column: Value, source: Source) => string | undefined;
}

/** Writes Drizzle's columns, operators and fragments as SQL. */
export class Expressions {
  readonly reading: Reading;
  private readonly around: Surroundings;

  constructor(around: Surroundings) {
    this.around = around;
    this.reading = around.reading;
  }

  qualifiedBy(qualifier: NonNullable<Surroundings["qualifier"]>): Expressions {
    return new Expressions({ ...this.around, qualifier });
  }

  /** Undefined where there is none, as `and()` gives for no conditions. */
  condition(given: Argument | undefined): Sql | undefined {
    if (!given) return undefined;
    if (given.isSpread) return this.reading.anything(given);
    const { reading } = this;
    noteFilter(given, reading, (each) => this.certaintyOf(each));
    const value = reading.settle(given);
    if (value.kind === "constant") return undefined;
    const written = this.known({ ...given, value }) ?? droppedWithout(given, reading.anything(given), reading);
    return written.length > 0 ? written : undefined;
  }

  private certaintyOf(value: Value): ReturnType<ConditionTest> {
    const operator = value.kind === "call" ? this.operatorOf(value) : undefined;
    if (operator === "and" || operator === "or") return "perhaps";
    return operator || value.kind === "tagged" ? "always" : undefined;
  }

  /** What no rule needs to be exact, so that a choice is not followed. */
  loosely(given: Argument): Sql {
    const value = this.reading.evaluator.reduce(given.value);
    const written = given.isSpread || value.kind === "choice" ? undefined : this.known({ ...given, value });
    return written?.length ? written : this.reading.anything(given);
  }

  /** SQL, or else a value that is bound. */
  operand(given: Argument, otherwise = (): Sql => this.bound(given)): Sql {
    const { reading } = this;
    const arms = armsOf(reading.evaluator.reduce(given.value));
    if (!arms.some(({ value }) => this.isSql(reading.evaluator.reduce(value)))) return otherwise();
    return this.known({ ...given, value: reading.settle(given) }) ?? otherwise();
  }

  /** A member of what cannot be followed may be a column of a table. */
  private bound(given: Argument): Sql {
    const { reading } = this;
    const value = reading.evaluator.reduce(given.value);
    const mayBeColumn = value.kind === "member" && reading.desk.holes.of(value).mayBeColumn;
    return mayBeColumn ? reading.anything(given) : reading.bound(given);
  }

  private isSql(value: Value): boolean {
    const { reading } = this;
    if (value.kind === "choice") return armsOf(value).some((arm) => this.isSql(reading.evaluator.reduce(arm.value)));
    if (value.kind === "member") return !!columnOf(value, reading);
    if (value.kind !== "call") return value.kind === "tagged";
    const isWrapped = WRAPPERS.test(methodOf(value));
    return isWrapped || this.isFragment(value) || !!this.operatorOf(value) || isBuilder(value, reading);
  }

  private isFragment(value: Value): boolean {
    if (value.kind !== "call") return value.kind === "tagged";
    const method = methodOf(value);
    return FRAGMENTS.test(method) && (method === "append" || !!this.reading.evaluator.originOf(value.callee));
  }

  private operatorOf(call: Call): string | undefined {
    const name = functionOf(call, this.reading.evaluator);
    return isOperator(name) ? name : undefined;
  }

  private known(given: Argument): Sql | undefined {
    return this.isFragment(given.value) ? this.reading.raw(given, "bound", (part) => this.own(part)) : this.own(given);
  }

  /** All but fragments. */
  private own(given: Argument): Sql | undefined {
    const { reading, around } = this;
    const { value, node } = given;
    const column = columnOf(value, reading);
    if (column)
      return column.name === undefined ? reading.anything(given) : this.column(given, column.source, column.name);
    const source = sourceOf(value, reading);
    if (source) return source.kind === "table" ? this.tableName(source, node) : around.fromItem(source, node);
    if (value.kind !== "call") return undefined;
    const operator = this.operatorOf(value);
    if (operator) return this.operation(operator, value) ?? [];
    if (value.callee.kind === "member" && WRAPPERS.test(methodOf(value))) {
      const [test] = value.args;
      const inner = { value: value.callee.object, node };
      if (methodOf(value) !== "if" || !test) return this.condition(inner);
      const holds = reading.world.holds([{ test: test.value, isTrue: true }]);
      return holds === undefined ? reading.anything(given) : ((holds ? this.condition(inner) : undefined) ?? []);
    }
    return isBuilder(value, reading) ? sql`(${around.subquery(given)})` : undefined;
  }

  private column({ value, node }: Argument, source: Source, name: string): Sql {
    const { qualifier } = this.around;
    return this.reading.name([qualifier ? qualifier(value, source) : source.name, name], node);
  }

  /** In a fragment, Drizzle writes an aliased table as its alias alone. */
  private tableName(source: TableSource, place: Node): Sql {
    return source.name === source.spelling
      ? this.around.fromItem(source, place)
      : this.reading.name([source.name], place);
  }

  private operation(name: string, call: Call): Sql | undefined {
    const { reading } = this;
    const { args } = stepOf(call, reading);
    if (name === "and" || name === "or")
      return (name === "and" ? allOf : anyOf)(args.map((each) => this.condition(each)));
    const [first, second, third] = args;
    const unread = (): Sql => reading.anything({ value: call, node: call.node });
    if (!first) return name === "count" ? reading.text("count(*)", call.node) : unread();
    if (name === "not") return sql`NOT ${this.condition(first) ?? unread()}`;
    if (name === "asc" || name === "desc") return sql`${this.loosely(first)} ${name.toUpperCase()}`;
    const left = this.operand(first, () => []);
    // What it tests is not known, so neither is what it does for a key.
    if (left.length === 0 && !(second && columnOf(second.value, reading))) return unread();
    const [before, after] = AROUND.get(name) ?? [];
    if (before !== undefined) return sql`${reading.text(before, call.node)}${left}${after}`;
    if (!second || args.some(({ isSpread }) => isSpread)) return unread();
    const subject = left.length > 0 ? left : reading.anything(first);
    if (MEMBERSHIP.has(name))
      return sql`${subject} ${MEMBERSHIP.get(name)} ${this.operand(second, () => reading.boundList(second))}`;
    if (INFIX.has(name)) return sql`${subject} ${INFIX.get(name)} ${this.operand(second)}`;
    return third ? sql`${subject} ${RANGES.get(name)} ${this.operand(second)} AND ${this.operand(third)}` : unread();
  }
}
