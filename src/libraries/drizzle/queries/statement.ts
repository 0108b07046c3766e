import type { Node } from "oxc-parser";
import { methodOf, type Value } from "../../../typescript/values/value.ts";
import { historyOf, stepOf, type Step } from "../../builders/chains.ts";
import { replaceConditions } from "../../builders/lost-conditions.ts";
import { Query, type Conditions } from "../../builders/query.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { builderFor } from "../schema/terms.ts";
import { Expressions } from "./expressions.ts";
import { CHANGES_NOTHING, functionOf, isStart, JOINS, LEAVES, SET_OPERATORS } from "./methods.ts";
import { isBuilder } from "./recognise.ts";
import { outputsOf } from "./selection.ts";
import { sourceOf, type QuerySource, type Source } from "./sources.ts";
import { conflictOf, rowOf } from "./writes.ts";

const MAX_NESTING = 24;

type Clause = (statement: Statement, step: Step) => void;

const conflict: Clause = (it, step) => void (it.query.conflict = conflictOf(step, it.target, it.expressions));
const row: Clause = (it, { args }) => void (it.query.row = rowOf(args[0], it.target, it.expressions));

const CLAUSES = new Map<string, Clause>([
  ["from", (it, { args }) => it.from(args[0])],
  ["where", (it, step) => it.replace(it.query.where, step)],
  ["having", (it, step) => it.replace(it.query.having, step)],
  ["groupBy", (it, { call }) => void (it.query.groups = it.terms(call.args))],
  ["orderBy", (it, { call }) => void (it.query.order = it.terms(call.args))],
  ["limit", (it, { args: [count] }) => void (it.query.limit = it.count(count))],
  ["offset", (it, { args: [count] }) => void (it.query.offset = it.count(count))],
  ["select", (it, { args }) => it.insertFrom(args[0])],
  ["set", row],
  ["values", (it, step) => (step.args.length > 0 ? row(it, step) : undefined)],
  ["onConflictDoNothing", conflict],
  ["onConflictDoUpdate", conflict],
  ["onDuplicateKeyUpdate", conflict],
]);

/** One query block, built up by its builder's calls. */
export class Statement {
  readonly query = new Query();
  readonly expressions: Expressions;
  private readonly reading: Reading;
  private readonly depth: number;
  /** The names of the CTEs that this block and those around it declare. */
  private readonly ctes: Set<string>;
  private first: Source | undefined;
  /** What a clause's callback is given. */
  private fields: Value | undefined;

  constructor(reading: Reading, outer?: Statement) {
    this.reading = reading;
    this.depth = outer ? outer.depth + 1 : 0;
    this.ctes = new Set(outer?.ctes);
    if (this.depth > MAX_NESTING) reading.cannotRead("it is nested too deeply");
    this.expressions = new Expressions({
      reading,
      subquery: (query) => this.subquery(query),
      fromItem: (source, place) => this.fromItem(source, place),
    });
  }

  get target(): Source {
    return this.first ?? this.reading.cannotRead("its table is not known");
  }

  /** `mayGoOn` says whether code that is not seen may add to a builder with these steps. */
  read(builder: Argument, mayGoOn: (steps: readonly Step[]) => boolean = () => false): Sql {
    const { reading, query } = this;
    const isFirst = (call: Step["call"]): boolean => isStart(call, reading.evaluator);
    const { root, steps, isOpen } = historyOf(builder.value, reading, { isStart: isFirst, leaves: LEAVES });
    const [start, ...others] = steps;
    if (!start || !isFirst(start.call)) return reading.cannotRead("a part of it is built by code that is not seen");
    if (root.kind === "call" && methodOf(root) === "with") this.declare(stepOf(root, reading).args);
    if (isOpen || mayGoOn(steps)) query.open = reading.anything(builder);
    if (!start.method) return this.combined(start, others);
    const selection = this.begin(start);
    for (const step of others) this.apply(step);
    if (selection) query.outputs = outputsOf(selection, this.expressions, query.joins.length > 0);
    if (query.verb === "update" && query.row.length === 0) query.row = [{ column: reading.anything(builder) }];
    // Only a CTE's rows are read by other SQL.
    const isRead = this.depth > 0 && others.some(({ method }) => method === "returning");
    return isRead ? sql`${query.sql} RETURNING *` : query.sql;
  }

  /** Gives the fields that it selects. */
  private begin({ method, args, node }: Step): Argument | undefined {
    const { reading, query } = this;
    const [first, second] = args;
    if (method.startsWith("select")) {
      const isOn = method === "selectDistinctOn" && !!first;
      if (method !== "select") query.distinct = reading.text("DISTINCT", node);
      if (isOn) query.distinct = sql`${query.distinct} ON (${listOf(this.terms([first]))})`;
      const selection = isOn ? second : first;
      this.fields = selection?.value;
      return selection;
    }
    this.from(first);
    if (method === "insert" || method === "update" || method === "delete") query.verb = method;
    else {
      query.outputs = [reading.text("count(*)", node)];
      query.where.add(this.condition(second));
    }
    return undefined;
  }

  private apply(step: Step): void {
    const { method, call } = step;
    const [clause, join, operator] = [CLAUSES.get(method), JOINS.get(method), SET_OPERATORS.get(method)];
    if (clause) clause(this, step);
    else if (join) this.join(join, step);
    else if (operator) this.compound(operator, step);
    else if (!CHANGES_NOTHING.test(method)) this.query.open = this.reading.anything({ value: call, node: step.node });
  }

  private declare(ctes: readonly Argument[]): void {
    for (const given of ctes) {
      const source = sourceOf(this.reading.settle(given), this.reading);
      if (source?.kind !== "cte") continue;
      this.query.ctes.push(sql`${this.reading.name([source.name], given.node)} AS (${this.bodyOf(source)})`);
      this.ctes.add(source.name);
    }
  }

  private bodyOf({ query, call }: QuerySource): Sql {
    this.reading.desk.used.add(call.node);
    return this.subquery({ value: query, node: call.node });
  }

  private subquery(given: Argument): Sql {
    const { reading } = this;
    const value = reading.settle(given);
    if (isBuilder(value, reading)) return new Statement(reading, this).read(given);
    return value.kind === "tagged"
      ? this.expressions.loosely({ ...given, value })
      : sql`SELECT ${reading.anything(given)}`;
  }

  fromItem(source: Source, place: Node): Sql {
    const { reading } = this;
    const name = reading.name([source.name], place);
    if (source.kind === "cte" && this.ctes.has(source.name)) return name;
    if (source.kind !== "table") return sql`(${this.bodyOf(source)}) AS ${name}`;
    if (source.model) reading.speakOf(source.model);
    const table = reading.name([source.schema, source.spelling], place);
    return source.name === source.spelling ? table : sql`${table} AS ${name}`;
  }

  /** Undefined where it is not known. */
  private table(given: Argument): Sql | undefined {
    const value = this.reading.settle(given);
    const source = sourceOf(value, this.reading);
    this.first ??= source;
    if (source) return this.fromItem(source, given.node);
    return value.kind === "tagged" ? this.expressions.loosely({ ...given, value }) : undefined;
  }

  from(given: Argument | undefined): void {
    this.fields ??= given?.value;
    this.query.from.push((given && this.table(given)) ?? this.reading.cannotRead("its table is not known"));
  }

  private join(keyword: string, { node, args: [joined, on] }: Step): void {
    const { reading } = this;
    const table = (joined && this.table(joined)) ?? reading.cannotRead("a table that it joins is not known");
    const head = sql`${reading.text(keyword, node)} ${table}`;
    if (keyword.startsWith("CROSS")) this.query.joins.push(head);
    else this.query.joins.push(sql`${head} ON ${this.condition(on) ?? "true"}`);
  }

  /** A later `where` replaces an earlier one. */
  replace(conditions: Conditions, step: Step): void {
    replaceConditions(conditions, step, () => this.condition(step.args[0]), this.reading);
  }

  private condition(given: Argument | undefined): Sql | undefined {
    return this.expressions.condition(given && this.resultOf(given));
  }

  count(given: Argument | undefined): Sql | undefined {
    return given && this.reading.bound(given);
  }

  terms(given: readonly Argument[]): Sql[] {
    const { reading, query } = this;
    // What orders a union is its outputs.
    const expressions = query.compounds.length > 0 ? this.expressions.qualifiedBy(() => undefined) : this.expressions;
    return given.flatMap((each) => {
      const result = this.resultOf(each);
      const isList = each.isSpread || reading.isList(result);
      const terms: Argument[] = isList ? reading.everyFieldOf(result) : [result];
      // Terms that depend on a condition may exclude each other.
      const isFixed = !isList || reading.evaluator.entriesOf(result.value).every(({ when }) => when.length === 0);
      return isFixed ? terms.map((term) => expressions.loosely(term)) : [reading.anything(result)];
    });
  }

  private resultOf(given: Argument, argument = this.fields): Argument {
    const { evaluator } = this.reading;
    const callback = evaluator.reduce(given.value);
    return callback.kind === "function" && argument ? { ...given, value: evaluator.call(callback, [argument]) } : given;
  }

  insertFrom(given: Argument | undefined): void {
    if (!given) return;
    const value = this.reading.evaluator.invocationOf(given.value)?.result ?? given.value;
    this.query.source = this.subquery({ ...given, value });
  }

  /** SQLite takes no brackets around the sides of a set operator. */
  private side(given: Argument): Sql {
    const query = this.subquery(this.resultOf(given, builderFor(given.value)));
    return this.reading.dialect === "sqlite" ? query : sql`(${query})`;
  }

  private compound(operator: string, { node, args: [other] }: Step): void {
    const { query } = this;
    if (other) query.compounds.push(sql`${this.reading.text(operator, node)} ${this.side(other)}`);
    // These were the left side's, and would now be taken for the whole's.
    Object.assign(query, { order: [], limit: undefined, offset: undefined });
  }

  /** `union(a, b)`, and the calls on it. */
  private combined({ call, args }: Step, steps: readonly Step[]): Sql {
    const operator = SET_OPERATORS.get(functionOf(call, this.reading.evaluator));
    const sides = args.map((side) => this.side(side));
    this.query.compounds.push(listOf(sides, ` ${operator} `));
    for (const step of steps) this.apply(step);
    const { compounds, order, limit, offset } = this.query;
    const sorting = order.length > 0 ? sql`ORDER BY ${listOf(order)}` : undefined;
    return listOf([...compounds, sorting, limit && sql`LIMIT ${limit}`, offset && sql`OFFSET ${offset}`], " ");
  }
}
