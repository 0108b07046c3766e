import { armsOf, methodOf, type Call, type Value } from "../../../typescript/values/value.ts";
import { callsBehind, receiverOf, stepOf, type Step } from "../../builders/chains.ts";
import { declarationOf } from "../../builders/evidence.ts";
import { noteFilter } from "../../builders/lost-conditions.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { exportedAs } from "./client.ts";
import { AGGREGATE_PARTS, aggregateOf, FUNCTIONS, SUFFIXES } from "./functions.ts";
import type { Names } from "./names.ts";
import { STARTS } from "./sign.ts";

const OPERATOR = /^([a-z ]+|[-+*/%=!<>@^&|~?#]+)$/;
const TYPE_OF_EXPRESSION = /Expression|RawBuilder|QueryBuilder/;
/** SqlText writes these, as it does under any tag. */
const WRITTEN_AS_TEXT = /^sql\.(raw|join)$/;

type Writer = (expressions: Expressions) => Sql | undefined;

/** Reads arguments. What a string means depends on its place: a column on the left, and a value on the right. */
export class Expressions {
  readonly reading: Reading;
  readonly names: Names;
  /** A query with no brackets around it. */
  readonly statement: (query: Argument) => Sql | undefined;
  /** The values that are known to be an expression builder. */
  readonly builders = new Set<Value>();

  constructor(reading: Reading, names: Names, statementOf: (query: Argument, all: Expressions) => Sql | undefined) {
    this.reading = reading;
    this.names = names;
    this.statement = (query) => (this.isQuery(query.value) ? statementOf(query, this) : undefined);
  }

  /** Nearly any argument may be a callback, which is given the expression builder. */
  resolve(argument: Argument): Argument {
    const { evaluator } = this.reading;
    const arms = armsOf(evaluator.reduce(argument.value));
    if (argument.isSpread || !arms.some(({ value }) => evaluator.reduce(value).kind === "function")) return argument;
    const invocation = evaluator.invocationOf(this.reading.settle(argument));
    if (invocation?.parameters[0]) this.builders.add(invocation.parameters[0]);
    return invocation ? { value: invocation.result, node: argument.node } : argument;
  }

  /** An argument that is one item or an array of them. */
  itemsOf(written: Argument | undefined): Argument[] {
    if (!written) return [];
    const argument = this.resolve(written);
    if (argument.isSpread || this.reading.settle(argument).kind !== "array") return [argument];
    return this.reading.fieldsOf(argument).filter((item) => !this.reading.isMissing(item));
  }

  /** A condition, or any other expression. */
  expression(written: Argument): Sql {
    const argument = this.resolve(written);
    noteFilter(argument, this.reading, (value) => this.writerOf({ ...argument, value }) && "always");
    return this.own(argument) ?? this.reading.anything(written);
  }

  reference(argument: Argument): Sql {
    const text = argument.isSpread ? undefined : this.reading.stringOf(argument);
    return text === undefined ? this.expression(argument) : this.names.reference(text, argument.node);
  }

  table(written: Argument): Sql {
    const argument = this.resolve(written);
    const text = argument.isSpread ? undefined : this.reading.stringOf(argument);
    return text === undefined ? this.expression(argument) : this.names.table(text, argument.node);
  }

  alias(argument: Argument): Sql {
    const text = this.reading.stringOf(argument);
    return text === undefined ? this.expression(argument) : this.names.identifier([text], argument.node);
  }

  value(written: Argument): Sql {
    const argument = this.resolve(written);
    const { reading } = this;
    const own = this.own(argument);
    if (own) return own;
    return this.mayBeExpression(argument.value) ? reading.anything(argument) : reading.bound(argument);
  }

  /** Its type says so, or code that is not seen made it with the builder. */
  private mayBeExpression(written: Value): boolean {
    const { evaluator } = this.reading;
    const value = evaluator.reduce(written);
    if (value.kind === "call" && value.args.some((each) => this.isBuilder(each.value))) return true;
    return TYPE_OF_EXPRESSION.test(declarationOf(written, evaluator).type);
  }

  /** The arguments of `where`, `on`, `having` and `eb`. Those of `whereRef` have a column on the right too. */
  condition({ args, node, call, method }: Step): Sql {
    const { reading } = this;
    const [left, operator, right] = args;
    if (left && !operator) return this.expression(left);
    const text = reading.stringOf(operator);
    const sign = operator && (text && OPERATOR.test(text) ? reading.text(text, operator.node) : this.own(operator));
    if (!left || !sign || !right) return reading.anything({ value: call, node });
    return sql`${this.reference(left)} ${sign} ${method.endsWith("Ref") ? this.reference(right) : this.operand(text, right)}`;
  }

  private operand(operator: string | undefined, right: Argument): Sql {
    if (operator !== "in" && operator !== "not in") return this.value(right);
    const { reading } = this;
    if (reading.isList(right) && reading.everyFieldOf(right).some((item) => this.mayBeOwn(item)))
      return sql`(${listOf(reading.everyFieldOf(right).map((item) => this.value(item)))})`;
    return this.own(this.resolve(right)) ?? reading.boundList(right);
  }

  private mayBeOwn({ value, node, isSpread }: Argument): boolean {
    const { evaluator } = this.reading;
    const arms = isSpread ? [] : armsOf(evaluator.reduce(value));
    return arms.some((arm) => this.writerOf({ value: evaluator.reduce(arm.value), node }));
  }

  /** Undefined for what Kysely did not make. A choice between plain values is not asked about. */
  private own(argument: Argument): Sql | undefined {
    if (!this.mayBeOwn(argument)) return undefined;
    const value = this.reading.settle(argument);
    return this.writerOf({ ...argument, value })?.(this);
  }

  private writerOf(argument: Argument): Writer | undefined {
    const { value } = argument;
    if (this.isText(value))
      return () =>
        this.reading.raw(argument, "bound", (each) => (this.isText(each.value) ? undefined : this.inText(each)));
    if (value.kind !== "call" || value.isNew) return undefined;
    const method = methodOf(value);
    const step = (): Step => stepOf(value, this.reading);
    const known = FUNCTIONS.get(this.nameOf(value));
    if (known) return () => known(step(), this);
    if (method !== "as" && this.isQuery(value)) return () => this.subquery(argument);
    if (AGGREGATE_PARTS.test(method) && this.isAggregate(value)) return () => aggregateOf(value, this);
    const suffix = SUFFIXES.get(method);
    return suffix && this.goesOnFromOwn(value) ? () => suffix(step(), this) : undefined;
  }

  private inText(argument: Argument): Sql | undefined {
    return this.writerOf(argument)?.(this);
  }

  private subquery(query: Argument): Sql | undefined {
    const statement = this.statement(query);
    return statement && sql`(${statement})`;
  }

  private isText(value: Value): boolean {
    const { evaluator } = this.reading;
    if (value.kind === "call") return WRITTEN_AS_TEXT.test(exportedAs(value.callee, evaluator) ?? "");
    if (value.kind !== "tagged") return false;
    return exportedAs(value.tag, evaluator) === "sql" || /\bsql\b/.test(value.module.program.sourceOf(value.tag.node));
  }

  private isQuery(value: Value): boolean {
    return callsBehind(value, this.reading.evaluator).calls.some((call) => STARTS.test(methodOf(call)));
  }

  private isAggregate(value: Value): boolean {
    return callsBehind(value, this.reading.evaluator).calls.some((call) => /^fn\b/.test(this.nameOf(call)));
  }

  /** `as` and `end` are known by their names, where `at` and `and` are common on plain values. */
  private goesOnFromOwn(call: Call): boolean {
    const { evaluator } = this.reading;
    const method = methodOf(call);
    if (method === "as") return true;
    if (method === "end") return callsBehind(call, evaluator).calls.some((each) => methodOf(each) === "case");
    return this.mayBeOwn({ value: receiverOf(call), node: call.node });
  }

  private isBuilder(written: Value): boolean {
    const { evaluator } = this.reading;
    const value = evaluator.reduce(written);
    if (this.builders.has(value)) return true;
    if (value.kind === "call") return exportedAs(value.callee, evaluator) === "expressionBuilder";
    if (value.kind === "member" && value.key === "eb") return true;
    const { name, type } = declarationOf(value, evaluator);
    return name === "eb" || type.includes("ExpressionBuilder");
  }

  /** A function's key in FUNCTIONS, however the code has taken the builder apart. */
  nameOf(call: Call): string {
    const { evaluator } = this.reading;
    const callee = evaluator.reduce(call.callee);
    const exported = exportedAs(callee, evaluator);
    if (exported !== undefined) return exported;
    if (this.isBuilder(callee)) return "eb";
    if (callee.kind !== "member" || typeof callee.key !== "string") return "";
    const owner = evaluator.reduce(callee.object);
    // The client has these modules too.
    if (owner.kind === "member" && (owner.key === "fn" || owner.key === "dynamic")) return `${owner.key}.${callee.key}`;
    if (callee.key === "fn") return "fn";
    return this.isBuilder(owner) ? `eb.${callee.key}` : "";
  }
}
