import type { Node } from "oxc-parser";
import { columnOfField, type Association, type Model } from "../../../catalog/model.ts";
import { armsOf, isNull } from "../../../typescript/values/value.ts";
import { noteFilter } from "../../builders/lost-conditions.ts";
import { droppedWithout } from "../../builders/optional-values.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, remarked, sql, type Sql } from "../../builders/sql.ts";

const COMPARISONS = new Map([
  ["in", "IN"],
  ["notIn", "NOT IN"],
  ["lt", "<"],
  ["lte", "<="],
  ["gt", ">"],
  ["gte", ">="],
  ["contains", "LIKE"],
  ["startsWith", "LIKE"],
  ["endsWith", "LIKE"],
  ["search", "LIKE"],
]);
const SETTINGS = /^(mode|path)$/;

/** A model's table in one block of a statement. */
export class Rows {
  readonly model: Model;
  private readonly reading: Reading;
  private readonly depth: number;

  constructor(model: Model, reading: Reading, depth = 0) {
    this.model = model;
    this.reading = reading;
    this.depth = depth;
    reading.speakOf(model);
  }

  private get alias(): string {
    return this.depth === 0 ? this.model.spelling : `${this.model.name}${this.depth}`;
  }

  table(place: Node): Sql {
    const { reading, model } = this;
    const name = reading.name([model.table.schema, model.spelling], place);
    return this.depth === 0 ? name : sql`${name} AS ${reading.name([this.alias], place)}`;
  }

  columnNamed(field: string | undefined): string | undefined {
    return columnOfField(this.model, field);
  }

  column(name: string, place: Node): Sql {
    return this.reading.name([this.alias, name], place);
  }

  relationNamed(field: string | undefined): { association: Association; target: Model } | undefined {
    const association = this.model.associations.find(({ name }) => name === field);
    const { library } = this.model;
    const target =
      association && this.reading.models.find((each) => each.library === library && each.name === association.target);
    return association && target && { association, target };
  }

  /** Undefined where it asks nothing. */
  filter(where: Argument | undefined): Sql | undefined {
    const { reading } = this;
    if (!where || where.isSpread) return where && reading.anything(where);
    noteFilter(where, reading);
    return allOf(reading.fieldsOf(where).map((field) => this.condition(field)));
  }

  private optional(field: Field, condition: Sql): Sql {
    return this.model.refusesUndefined ? condition : droppedWithout(field, condition, this.reading);
  }

  private isSkipped(field: Field): boolean {
    return this.reading.isMissing(field) || (field.value.kind === "member" && field.value.key === "skip");
  }

  private condition(field: Field): Sql | undefined {
    const { reading, model } = this;
    const { key, node } = field;
    if (key === undefined) return this.optional(field, reading.anything(field));
    if (this.isSkipped(field)) return undefined;
    if (key === "AND") return allOf(this.filters(field));
    // An OR that is left with no condition matches no row.
    if (key === "OR") return remarked(anyOf(this.filters(field)) ?? reading.text("1 = 0", node), undefined);
    if (key === "NOT") return allOf(this.filters(field).map((each) => each && sql`NOT (${each})`));
    const column = this.columnNamed(key);
    if (column !== undefined) return this.scalar(this.column(column, node), field);
    const parts = model.compoundKeys?.[key];
    if (parts) return this.compound(parts, field);
    const relation = this.relationNamed(key);
    return relation ? this.related(relation.association, relation.target, field) : reading.anything(field);
  }

  private filters(field: Field): (Sql | undefined)[] {
    const isList = this.reading.settle(field).kind === "array";
    return (isList ? this.reading.fieldsOf(field) : [field]).map((each) => this.filter(each));
  }

  /** Prisma requires every part of a compound key, so one that is not written out still binds them. */
  private compound(parts: readonly string[], field: Field): Sql | undefined {
    const { reading } = this;
    return allOf(
      parts.map((part) => {
        const given = reading.option(field, part) ?? field;
        const value =
          given.key === part
            ? given
            : { ...field, value: { ...field.value, kind: "member", object: field.value, key: part } as const };
        return sql`${this.column(this.columnNamed(part) ?? part, given.node)} = ${reading.bound(value)}`;
      }),
    );
  }

  private scalar(column: Sql, field: Field): Sql | undefined {
    const { reading } = this;
    const reduced = reading.evaluator.reduce(field.value);
    const value = reduced.kind === "choice" && this.mayBeObject(field) ? reading.settle(field) : reduced;
    if (isNull(value)) return sql`${column} IS NULL`;
    if (value.kind !== "object") return this.optional(field, sql`${column} = ${reading.bound(field)}`);
    return allOf(reading.fieldsOf({ ...field, value }).map((each) => this.operator(column, each)));
  }

  private mayBeObject({ value }: Field): boolean {
    const { evaluator } = this.reading;
    return armsOf(evaluator.reduce(value)).some((arm) => evaluator.reduce(arm.value).kind === "object");
  }

  private operator(column: Sql, field: Field): Sql | undefined {
    const { reading } = this;
    const { key } = field;
    if (key === undefined) return reading.anything(field);
    if (SETTINGS.test(key) || this.isSkipped(field)) return undefined;
    if (key === "equals") return this.scalar(column, field);
    if (key !== "not") {
      const operand = key === "in" || key === "notIn" ? reading.boundList(field) : reading.bound(field);
      return this.optional(field, sql`${column} ${COMPARISONS.get(key) ?? "@>"} ${operand}`);
    }
    const negated = this.scalar(column, field);
    return negated && sql`NOT (${negated})`;
  }

  private related(association: Association, target: Model, field: Field): Sql | undefined {
    const { reading } = this;
    const value = reading.settle(field);
    if (value.kind === "constant") return this.exists(association, target, undefined, "NOT EXISTS", field.node);
    const fields = reading.fieldsOf(field);
    const isWrapped = association.isMany || fields.some(({ key }) => key === "is" || key === "isNot");
    if (!isWrapped) return this.exists(association, target, field, "EXISTS", field.node);
    return allOf(
      fields.map((each) => {
        if (each.key === undefined) return reading.anything(each);
        if (this.isSkipped(each)) return undefined;
        const isNull = reading.settle(each).kind === "constant";
        const isPositive = /^(some|is)$/.test(each.key) !== isNull;
        const quantifier = isPositive ? "EXISTS" : "NOT EXISTS";
        const test = each.key === "every" ? "ALL" : quantifier;
        return this.exists(association, target, isNull ? undefined : each, test, field.node);
      }),
    );
  }

  /** Prisma joins a relation by its declared key, so the related table is no finding's subject. */
  private exists(
    association: Association,
    target: Model,
    where: Field | undefined,
    test: string,
    place: Node,
  ): Sql | undefined {
    const { reading } = this;
    const other = new Rows(target, reading, this.depth + 1);
    const { columns, references, through, holdsKey } = association;
    const own = (at: number): Sql => this.column(columns[at] ?? "", place);
    const junction = `${target.name}${this.depth + 1}_link`;
    const link = (name = ""): Sql => reading.name([junction, name], place);
    const ties = references.map(
      (name, at) => sql`${other.column(name, place)} = ${through ? link(through.to[at]) : own(at)}`,
    );
    if (through) ties.push(...through.from.map((name, at) => sql`${link(name)} = ${own(at)}`));
    const linked =
      through &&
      sql`, ${reading.name([through.table.schema, through.table.name], place)} AS ${reading.name([junction], place)}`;
    const filter = other.filter(where);
    if (test === "ALL" && !filter) return undefined;
    const condition = allOf([...ties, test === "ALL" ? sql`NOT (${filter})` : filter]);
    const from = reading.unjudged(sql`${other.table(place)}${linked}`);
    const exists = sql`${test === "EXISTS" ? "" : "NOT "}EXISTS (SELECT 1 FROM ${from} WHERE ${condition})`;
    // `org: { id }` binds `org_id`.
    const pinned = references.map((name, at) => {
      const key =
        holdsKey && test === "EXISTS"
          ? reading.option(where, target.fields.find(({ column }) => column === name)?.name ?? "")
          : undefined;
      return key && (key.isSpread ? reading.anything(key) : this.scalar(own(at), key));
    });
    // Without its one condition, `org: { id }` asks only that there be an org.
    const isOneCondition = holdsKey && test === "EXISTS" && reading.everyFieldOf(where).length === 1;
    return allOf([...pinned, isOneCondition ? remarked(exists, filter?.[0]?.remark) : exists]);
  }
}
