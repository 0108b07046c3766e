import { armsOf, isUndefined, member } from "../../../typescript/values/value.ts";
import { declarationOf } from "../../builders/evidence.ts";
import { noteFilter } from "../../builders/lost-conditions.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { allOf, anyOf, sql, type Sql } from "../../builders/sql.ts";
import { comparison, mayBeOperator } from "./operators.ts";
import { Rows, type Relation } from "./rows.ts";

const ID_NAME = /(^id|Id|ID|_id)s?$|^uuid$/;
const ID_TYPE = /^(string|number)(\[\])?$/;

/** Reads conditions that are given as objects. */
export class Filter {
  /** The joins that a find adds for the relations in its conditions, by alias. */
  readonly joins = new Map<string, Sql>();
  /** A condition is on a relation's properties. TypeORM then joins it, even where `joins` need not. */
  entersRelation = false;
  private readonly reading: Reading;
  /** A find leaves out a property with no value. A builder or a write binds it. */
  private readonly isFind: boolean;

  constructor(reading: Reading, kind: "find" | "builder") {
    this.reading = reading;
    this.isFind = kind === "find";
  }

  /** An object, or a list of which one must hold. Undefined where it asks nothing. */
  where(rows: Rows, given: Argument | undefined, prefix = ""): Sql | undefined {
    const { reading } = this;
    if (!given || given.isSpread) return given && reading.anything(given);
    noteFilter(given, reading);
    const value = reading.settle(given);
    const fields = reading.fieldsOf({ ...given, value });
    if (value.kind === "array") return anyOf(fields.map((each) => this.where(rows, each, prefix)));
    return allOf(fields.map((field) => this.condition(rows, field, prefix)));
  }

  /** What a write is given: conditions, an id or a list of ids. */
  criteria(rows: Rows, given: Argument): Sql | undefined {
    const value = this.reading.settle(given);
    const [first] = value.kind === "array" ? this.reading.everyFieldOf(given) : [];
    return this.isId(first ?? given) ? this.ids(rows, given) : this.where(rows, given);
  }

  /** The rows with one id, or with any of several. */
  ids(rows: Rows, given: Argument): Sql | undefined {
    const { reading } = this;
    const [key, other] = rows.primaryKey;
    if (key === undefined || other !== undefined) return this.where(rows, given);
    const value = reading.settle(given);
    if (value.kind === "object") return this.where(rows, given);
    const column = rows.column(key, given.node);
    const isOne = value.kind === "constant" || /id$/i.test(declarationOf(given.value, reading.evaluator).name);
    return isOne ? sql`${column} = ${reading.bound(given)}` : sql`${column} IN ${reading.boundList(given)}`;
  }

  private isId(given: Argument): boolean {
    const value = this.reading.settle(given);
    if (value.kind === "object" || value.kind === "array") return false;
    if (value.kind === "constant" || value.kind === "concatenation") return true;
    const { name, type } = declarationOf(given.value, this.reading.evaluator);
    return ID_TYPE.test(type) || (ID_NAME.test(name) && !/Where|\{/.test(type));
  }

  private isLeftOut(field: Field): boolean {
    const { evaluator } = this.reading;
    const mayBeAbsent = armsOf(evaluator.reduce(field.value)).some(({ value }) => isUndefined(evaluator.reduce(value)));
    // From version 1 a find throws on it, as a write always has.
    const isDropped = this.isFind && this.reading.majors.get("typeorm") === 0;
    return isDropped && mayBeAbsent && isUndefined(this.reading.settle(field));
  }

  private condition(rows: Rows, field: Field, prefix: string): Sql | undefined {
    const { reading } = this;
    if (field.key === undefined) return reading.anything(field);
    if (this.isLeftOut(field)) return undefined;
    const path = prefix + field.key;
    const relation = rows.relationAt(path);
    const column = relation && !mayBeOperator(field, reading) ? rows.fieldAt(path) : rows.columnAt(path);
    const isNested = !!relation && reading.settle(field).kind === "object";
    if (column !== undefined && !isNested) return comparison(rows.column(column, field.node), field, reading);
    if (relation) return this.related(rows, relation, field);
    return rows.isEmbedded(path) ? this.where(rows, field, `${path}.`) : reading.anything(field);
  }

  private related(rows: Rows, relation: Relation, field: Field): Sql | undefined {
    const { reading } = this;
    this.entersRelation = true;
    const held = rows.heldBy(relation);
    const value = reading.settle(field);
    if (value.kind !== "object" && value.kind !== "array") {
      // A whole entity stands for its key.
      const pinned = [...held].map(
        ([key, column]) =>
          sql`${rows.column(column, field.node)} = ${reading.bound({ ...field, value: member(value, key, value) })}`,
      );
      return allOf(pinned) ?? reading.anything(field);
    }
    const fields = value.kind === "object" ? reading.fieldsOf(field) : [];
    const pinned = fields.map((each) => {
      const column = held.get(each.key ?? "");
      return column === undefined || this.isLeftOut(each)
        ? undefined
        : comparison(rows.column(column, each.node), each, reading);
    });
    if (value.kind === "object" && pinned.every(Boolean)) return allOf(pinned);
    if (!this.isFind) return allOf([...pinned, reading.anything(field)]);
    const other = new Rows(relation.target, `${rows.alias}_${relation.association.name}`, reading);
    this.joins.set(other.alias, reading.unjudged(rows.join("LEFT JOIN", relation.association, other, field.node)));
    return allOf([...pinned, this.where(other, field)]);
  }
}
