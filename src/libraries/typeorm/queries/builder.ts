import type { Node } from "oxc-parser";
import type { Model } from "../../../catalog/model.ts";
import { oneOf } from "../../../source/patterns.ts";
import { methodOf, type Value } from "../../../typescript/values/value.ts";
import {
  callsBehind,
  historyOf,
  historyOfCallback,
  type Chain,
  type Mutability,
  type Step,
} from "../../builders/chains.ts";
import { noteFilter } from "../../builders/lost-conditions.ts";
import { Conditions, Query } from "../../builders/query.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import { sql, type Sql } from "../../builders/sql.ts";
import { Filter } from "./filter.ts";
import { Parameters } from "./parameters.ts";
import { withAllOfAlias, withBareColumns, withColumns } from "./paths.ts";
import { exportedName, makingOf, modelOf } from "./receivers.ts";
import { Rows } from "./rows.ts";
import { applyStep, STARTS, WRITES } from "./steps.ts";

const MAX_DEPTH = 8;
const IN_PLACE: Mutability = {
  isStart: (call) => STARTS.test(methodOf(call)),
  leaves: oneOf(`get[A-Z]\\w* execute stream clone subQuery createQueryBuilder escape hasParameter
    insert update delete softDelete restore`),
  copies: /^(clone|insert|update|delete|softDelete|restore)$/,
  survivesAwait: true,
};

/** One query builder, as its steps leave it. */
export class Builder {
  readonly query = new Query();
  readonly aliases = new Map<string, Rows>();
  readonly parameters: Parameters;
  readonly reading: Reading;
  /** The table that conditions in objects are about, and the alias that the code gave it. */
  main: { readonly rows: Rows; readonly alias: string } | undefined;
  /** Where `where` puts its conditions. Inside Brackets, that is a list of their own. */
  where = this.query.where;
  isWrite = false;
  isBracketed = false;
  /** Each entity is given once, however many rows a join makes of it. */
  givesEntities = false;
  skip: Argument | undefined;
  /** The call that made it, and the callbacks' arguments that stand for it. */
  private readonly identities = new Set<Value | undefined>();
  /** It, and then the builders that it is a subquery of. */
  private readonly nesting: readonly Builder[];

  constructor(reading: Reading, outer: readonly Builder[] = []) {
    if (outer.length > MAX_DEPTH) reading.cannotRead("it is nested too deeply");
    this.reading = reading;
    this.nesting = [this, ...outer];
    this.parameters = new Parameters(reading);
  }

  historyOf(value: Value): Chain {
    return historyOf(value, this.reading, IN_PLACE);
  }

  follow({ root, steps, isOpen }: Chain, given: Argument): this {
    const [first] = steps;
    this.identities.add(first && STARTS.test(first.method) ? first.call : root);
    this.isWrite ||= steps.some(({ method }) => WRITES.test(method));
    for (const step of steps) applyStep(step, this);
    if (isOpen) this.open(given);
    return this;
  }

  /** Code that is not seen may add to it. */
  open(cause: Argument): void {
    if (this.where === this.query.where) this.query.open = this.reading.anything(cause);
    else this.where.add(this.reading.anything(cause));
  }

  get sql(): Sql {
    // With joins, `skip` picks its page by a query of its own, whose order ends in the primary key.
    if (this.skip && this.query.offset && this.query.joins.length > 0)
      this.query.order.push(this.reading.anything(this.skip));
    this.query.outputs = this.query.outputs.map((output) => withAllOfAlias(output, this.aliases));
    const named = withColumns(this.query.sql, this.aliases);
    const whole = this.parameters.fill(named);
    if (this.givesEntities) return whole.map((piece) => ({ ...piece, foldsRepeats: true }));
    return this.isBracketed ? sql`(${whole})` : whole;
  }

  declare(model: Model | undefined, alias: string): Rows {
    const rows = new Rows(model, alias, this.reading);
    this.aliases.set(alias, rows);
    return rows;
  }

  /** A write has one table, and gives it no alias. */
  addEntity(model: Model, alias: string, place: Node): void {
    const rows = this.declare(model, this.isWrite ? model.spelling : alias);
    this.aliases.set(alias, rows);
    this.addTable(rows, rows.table(place), alias);
  }

  addTable(rows: Rows, table: Sql, alias: string): void {
    this.query.from = this.isWrite ? [table] : [...this.query.from, table];
    this.main = { rows, alias };
  }

  /** The entity that an argument names in this world. */
  modelOf(given: Argument): Model | undefined {
    return modelOf(this.reading.settle(given), this.reading);
  }

  /** Raw text, with the subqueries and the builder's alias that are put in it. */
  text(given: Argument): Sql {
    if (given.isSpread) return this.reading.anything(given);
    const text = this.reading.raw(given, "raw", (each) => this.ownText(each));
    return this.isWrite && this.main ? withBareColumns(text, this.main.rows) : text;
  }

  /** A name that may be made from a builder's alias. Undefined unless all of it is known. */
  nameOf(given: Argument): string | undefined {
    const isTemplate = this.reading.settle(given).kind === "concatenation";
    if (!isTemplate) return this.reading.stringOf(given);
    const pieces = this.reading.raw(given, "raw", (each) => this.ownText(each));
    return pieces.every((piece) => piece.kind === "text") ? pieces.map(({ text }) => text).join("") : undefined;
  }

  /** The query of a builder, or of a callback that is given a new one. It has no brackets. */
  subquery(given: Argument): Sql {
    const inner = this.inner(this.reading.evaluator.invocationOf(given.value)?.result ?? given.value, given);
    if (inner) inner.isBracketed = false;
    return inner?.sql ?? this.reading.anything(given);
  }

  /** What `where` and its kin are given. Undefined where it asks nothing. */
  condition(given: Argument): Sql | undefined {
    const { reading, main } = this;
    noteFilter(given, reading);
    const value = reading.settle(given);
    const wrapper = value.kind === "call" && value.isNew ? exportedName(value.callee, reading) : undefined;
    if (value.kind === "call" && wrapper?.endsWith("Brackets")) {
      const inner = this.bracketed(value.args[0] ?? given);
      return inner && sql`${wrapper === "NotBrackets" ? "NOT " : ""}(${inner})`;
    }
    if (value.kind === "function") return this.calledBack(given);
    if (value.kind === "object" || value.kind === "array")
      return main ? new Filter(reading, "builder").where(main.rows, given) : reading.anything(given);
    return this.text(given);
  }

  private bracketed(callback: Argument): Sql | undefined {
    const [outer, inner] = [this.where, new Conditions()];
    this.where = inner;
    this.followCallback(callback);
    this.where = outer;
    return inner.sql;
  }

  /** A callback is given this very builder, and may change it or return text. */
  private calledBack(callback: Argument): Sql | undefined {
    const { evaluator } = this.reading;
    const invocation = evaluator.invocationOf(callback.value);
    if (!invocation) return this.reading.anything(callback);
    this.followCallback(callback);
    const { root, calls } = callsBehind(invocation.result, evaluator);
    const isBuilder = root === invocation.parameters[0] && !calls.some((call) => IN_PLACE.leaves.test(methodOf(call)));
    return isBuilder ? undefined : this.text({ value: invocation.result, node: callback.node });
  }

  private followCallback(callback: Argument): void {
    const { evaluator } = this.reading;
    const chain = historyOfCallback(callback.value, this.reading, IN_PLACE);
    const invocation = evaluator.invocationOf(callback.value);
    this.identities.add(invocation?.parameters[0]);
    if (chain) this.follow(chain, callback);
    const result = invocation && evaluator.reduce(invocation.result);
    const isHandedOn = result?.kind === "call" && result.args.some(({ value }) => value === invocation?.parameters[0]);
    if (!chain || isHandedOn) this.open(callback);
  }

  private inner(value: Value, given: Argument): Builder | undefined {
    const chain = this.historyOf(value);
    const isSeenWhole = STARTS.test(chain.steps[0]?.method ?? "") || this.isFresh(chain, given);
    const inner = isSeenWhole ? new Builder(this.reading, this.nesting).follow(chain, given) : undefined;
    return inner && (inner.query.from.length > 0 || inner.query.outputs.length > 0) ? inner : undefined;
  }

  private isFresh({ root }: Chain, callback: Argument): boolean {
    return root.kind === "parameter" && root.of.node === this.reading.evaluator.reduce(callback.value).node;
  }

  private ownText(given: Argument): Sql | undefined {
    const { value, node } = given;
    const alias = value.kind === "member" && value.key === "alias" ? this.aliasOf(value.object) : undefined;
    if (alias !== undefined) return this.reading.text(alias, node);
    if (value.kind !== "call" || !/^get(Query|Sql)$/.test(methodOf(value))) return undefined;
    return this.inner(value, given)?.sql ?? this.reading.anything(given);
  }

  /** What `builder.alias` gives, for this builder or one around it. */
  private aliasOf(builder: Value): string | undefined {
    const { root, calls } = makingOf(builder, this.reading);
    const identity = calls.find((call) => STARTS.test(methodOf(call))) ?? root;
    return this.nesting.find(({ identities }) => identities.has(identity))?.main?.alias;
  }
}

export type Action = (builder: Builder, step: Step, first: Argument) => void;
