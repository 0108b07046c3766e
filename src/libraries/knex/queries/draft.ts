import type { Step } from "../../builders/chains.ts";
import { assignmentsOf, Query, type Conditions } from "../../builders/query.ts";
import type { Argument } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import type { Join } from "./joins.ts";
import type { Terms } from "./terms.ts";

/** What a builder holds after some of its steps. */
export class Draft {
  readonly query = new Query();
  readonly terms: Terms;
  table: Sql | undefined;
  /** The tables of `using` and `updateFrom`. */
  others: Sql[] = [];
  joins: Join[] = [];
  alias: Sql | undefined;
  isTruncate = false;
  /** The columns of `onConflict`. */
  target: Sql | undefined;
  /** Once there is a `merge`, it gives the assignments from the final row. */
  merge: (() => Query["row"]) | undefined;
  private readonly schema: Argument | undefined;

  constructor(steps: readonly Step[], terms: Terms) {
    this.terms = terms;
    this.schema = steps.findLast(({ method }) => method === "withSchema")?.args[0];
  }

  tableOf(argument: Argument): Sql {
    const { terms, schema } = this;
    const table = listOf(terms.names([argument]));
    const prefix = terms.textOf(schema);
    const isNamed = schema && terms.textOf(argument) !== undefined;
    return isNamed && prefix ? sql`${terms.named(prefix, argument.node)}.${table}` : table;
  }

  get sql(): Sql {
    const { query, table, joins } = this;
    if (this.isTruncate) return sql`TRUNCATE ${table}`;
    const listed = query.verb === "delete" && joins.every((join) => join.table) ? joins : [];
    for (const { on } of listed) query.where.add(on);
    query.from = [table, ...this.others, ...listed.map((join) => join.table)].flatMap((each) => (each ? [each] : []));
    query.joins = joins.filter((join) => !listed.includes(join)).map((join) => join.sql);
    // `Query` has no place for a raw join of a DELETE.
    if (query.verb === "delete" && query.joins.length > 0) this.terms.reading.cannotRead("it deletes by a raw join");
    if (this.target) query.conflict = this.conflict(this.target, query.where);
    return query.sql;
  }

  private conflict(target: Sql, where: Conditions): Sql {
    const row = this.merge?.() ?? [];
    if (row.length === 0) return sql`${target} DO NOTHING`;
    return listOf([sql`${target} DO UPDATE SET ${assignmentsOf(row)}`, where.sql], " WHERE ");
  }
}
