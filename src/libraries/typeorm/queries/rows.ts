import type { Node } from "oxc-parser";
import { columnOfField, type Association, type Model } from "../../../catalog/model.ts";
import type { Span } from "../../../syntax/ast.ts";
import type { Reading } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { modelNamed } from "./receivers.ts";

export interface Relation {
  readonly association: Association;
  readonly target: Model;
}

/** An entity's table, or a table that has no entity, under one alias. */
export class Rows {
  readonly model: Model | undefined;
  readonly alias: string;
  private readonly reading: Reading;

  constructor(model: Model | undefined, alias: string, reading: Reading) {
    this.model = model;
    this.alias = alias;
    this.reading = reading;
    if (model) reading.speakOf(model);
  }

  table(place: Node): Sql {
    const { reading, model, alias } = this;
    if (!model) return reading.name(alias.split("."), place);
    const name = reading.name([model.table.schema, model.spelling], place);
    return alias === model.spelling ? name : sql`${name} AS ${reading.name([alias], place)}`;
  }

  column(name: string, place: Node | Span): Sql {
    return this.reading.name([this.alias, name], place);
  }

  get primaryKey(): string[] {
    return this.model?.primaryKey.flatMap((path) => this.fieldAt(path) ?? []) ?? [];
  }

  /** The column of a property. Without an entity, a property is its column. */
  fieldAt(path: string): string | undefined {
    return this.model ? columnOfField(this.model, path) : path;
  }

  isEmbedded(path: string): boolean {
    return !!this.model?.fields.some(({ name }) => name.startsWith(`${path}.`));
  }

  relationAt(path: string): Relation | undefined {
    const association = this.model?.associations.find(({ name }) => name === path);
    const target = association && modelNamed(association.target, this.reading);
    return association && target && { association, target };
  }

  /** The properties of a relation's target that this table holds, each with the column that holds it. */
  heldBy({ association, target }: Relation): Map<string, string> {
    const { holdsKey, columns, references } = association;
    const propertyOf = (at: number): string =>
      target.fields.find(({ column }) => column === references[at])?.name ?? "";
    return new Map(holdsKey ? columns.map((column, at) => [propertyOf(at), column]) : []);
  }

  /** The column that a path in raw text stands for: a property, a column, `project` or `project.id`. */
  columnAt(path: string): string | undefined {
    const own = this.fieldAt(path) ?? this.model?.fields.find(({ column }) => column === path)?.column;
    if (own !== undefined) return own;
    const dot = path.lastIndexOf(".");
    const whole = this.relationAt(path);
    if (whole) return [...this.heldBy(whole).values()][0];
    const relation = dot > 0 ? this.relationAt(path.slice(0, dot)) : undefined;
    return relation && this.heldBy(relation).get(path.slice(dot + 1));
  }

  /** The joins that lead to a relation's rows. The last one ends in its ON. */
  join(keyword: string, { through, columns, references }: Association, other: Rows, place: Node): Sql {
    const { reading } = this;
    const tie = (left: Rows, lefts: readonly string[], right: Rows, rights: readonly string[]): Sql =>
      listOf(
        lefts.map((name, at) => sql`${left.column(name, place)} = ${right.column(rights[at] ?? "", place)}`),
        " AND ",
      );
    if (!through) return sql`${keyword} ${other.table(place)} ON ${tie(other, references, this, columns)}`;
    const link = new Rows(undefined, `${this.alias}_${other.alias}`, reading);
    const junction = sql`${reading.name([through.table.schema, through.table.name], place)} AS ${reading.name([link.alias], place)}`;
    const first = reading.unjudged(sql`${keyword} ${junction} ON ${tie(link, through.from, this, columns)}`);
    return sql`${first} ${keyword} ${other.table(place)} ON ${tie(other, references, link, through.to)}`;
  }
}
