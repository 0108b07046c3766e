import type { Piece } from "../../typescript/variants.ts";
import type { Step } from "./chains.ts";
import { listOf, remarked, sql, type Sql } from "./sql.ts";

/** A condition, and the call that gave it. */
interface Added {
  readonly condition: Sql;
  readonly step: Step;
}

/** Conditions as a library strings them together: with no brackets, so that AND binds tighter than OR. */
export class Conditions {
  private all: Sql = [];
  private readonly added: Added[] = [];

  add(condition: Sql | undefined, joiner: "AND" | "OR" = "AND", step?: Step): void {
    if (condition && step) this.added.push({ condition, step });
    this.all = listOf([this.all, condition], ` ${joiner} `);
  }

  /** Gives those that were added with their call. */
  clear(): Added[] {
    this.all = [];
    return this.added.splice(0);
  }

  /** Undefined if there are none. */
  get sql(): Sql | undefined {
    return this.all.length > 0 ? this.all : undefined;
  }
}

/** A column and its value. Without a value, the column is a hole that stands for any number of both. */
export interface Assignment {
  readonly column: Sql;
  readonly value?: Sql | undefined;
}

function clause(keyword: string, body: Sql | undefined): Sql | undefined {
  return body?.length ? sql`${keyword} ${body}` : undefined;
}

export function assignmentsOf(row: readonly Assignment[]): Sql {
  // One hole stands for all that is not known.
  const known = row.flatMap(({ column, value }) => (value ? [sql`${column} = ${value}`] : []));
  return listOf([...known, row.find(({ value }) => !value)?.column]);
}

/** One statement, as any builder describes it. */
export class Query {
  verb: "select" | "insert" | "update" | "delete" = "select";
  /** Each is `name AS (…)`. */
  ctes: Sql[] = [];
  isRecursive = false;
  /** `DISTINCT` or `DISTINCT ON (…)`. */
  distinct: Sql | undefined;
  /** With none, it selects `*`. */
  outputs: Sql[] = [];
  /** In a write, the first is its target. */
  from: Sql[] = [];
  /** Each is whole, from its keyword to its ON. */
  joins: Sql[] = [];
  readonly where = new Conditions();
  groups: Sql[] = [];
  readonly having = new Conditions();
  /** Each is whole, such as `UNION (…)`. */
  compounds: Sql[] = [];
  order: Sql[] = [];
  limit: Sql | undefined;
  offset: Sql | undefined;
  /** What an UPDATE sets, or an INSERT's first row. */
  row: Assignment[] = [];
  /** The query whose rows an INSERT takes, for the columns of `row`. */
  source: Sql | undefined;
  /** Whole, from `ON CONFLICT`. */
  conflict: Sql | undefined;
  /** A hole for code that is not seen, which may add any join or condition. */
  open: Sql | undefined;
  /** The library refuses this write without a condition, or the call says that it is for every row. */
  isReachMeant = false;

  get sql(): Sql {
    const ctes = clause(this.isRecursive ? "WITH RECURSIVE" : "WITH", listOf(this.ctes));
    return listOf([ctes, ...this[this.verb]()], " ");
  }

  private get filter(): Sql | undefined {
    return clause("WHERE", listOf([this.where.sql, this.open], " AND "));
  }

  private get target(): Sql | undefined {
    const [target] = this.from;
    return target && (this.isReachMeant || this.limit) ? remarked(target, { isReachMeant: () => true }) : target;
  }

  /** A hole after the tables may declare more of them. */
  private tables(items: readonly Sql[]): Sql {
    return items.length === 0 ? [] : listOf([listOf(items), ...this.joins, this.open], " ");
  }

  private select(): (Sql | undefined)[] {
    const place: Piece | undefined = this.from[0]?.[0];
    const outputs =
      this.outputs.length > 0
        ? listOf(this.outputs)
        : place && [{ ...place, kind: "text" as const, text: "*", isMade: true }];
    return [
      clause("SELECT", listOf([this.distinct, outputs], " ")),
      clause("FROM", this.tables(this.from)),
      this.filter,
      clause("GROUP BY", listOf(this.groups)),
      clause("HAVING", this.having.sql),
      ...this.compounds,
      clause("ORDER BY", listOf(this.order)),
      clause("LIMIT", this.limit),
      clause("OFFSET", this.offset),
    ];
  }

  private insert(): (Sql | undefined)[] {
    const { row, source } = this;
    const into = clause("INSERT INTO", this.from[0]);
    const unknown = source ? undefined : (row.find(({ value }) => !value)?.column ?? this.open);
    if (unknown) return [into, unknown, this.conflict];
    const columns = row.length > 0 ? sql`(${listOf(row.map(({ column }) => column))})` : undefined;
    if (source) return [into, columns, source, this.conflict];
    if (!columns) return [sql`${into} DEFAULT VALUES`];
    return [into, columns, sql`VALUES (${listOf(row.map(({ value }) => value))})`, this.conflict];
  }

  private update(): (Sql | undefined)[] {
    const [target, others] = [this.target, this.from.slice(1)];
    const set = clause("SET", assignmentsOf(this.row));
    if (others.length === 0) return [clause("UPDATE", listOf([target, ...this.joins], " ")), set, this.filter];
    return [clause("UPDATE", target), set, clause("FROM", this.tables(others)), this.filter];
  }

  private delete(): (Sql | undefined)[] {
    const [target, others] = [this.target, this.from.slice(1)];
    return [clause("DELETE FROM", target), clause("USING", this.tables(others)), this.filter];
  }
}
