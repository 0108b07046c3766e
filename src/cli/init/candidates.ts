import { columnOf, type Table } from "../../catalog/table.ts";
import type { Filters } from "../../linter/filters.ts";
import { groupedBy } from "../../source/group-by.ts";
import { bareName, isUniqueIn, type Link, type Links } from "./links.ts";
import { membershipsOf, peopleOf } from "./people.ts";

/** Something that rows may belong to, with the evidence that they do. */
export interface Candidate {
  /** The columns that name it, the commonest first. */
  readonly columns: readonly string[];
  /** Undefined where the schema has only its ids. */
  readonly table: Table | undefined;
  /** The tables that have one of `columns`, and how many of those columns are foreign keys. */
  readonly holders: readonly Table[];
  readonly foreignKeys: number;
  /** How many sampled queries use one of `holders`, and how many of those filter on one of `columns`. */
  readonly queries: number;
  readonly filtered: number;
  /** The table that says which people belong to it. */
  readonly members: Table | undefined;
}

export interface Evidence {
  readonly tables: readonly Table[];
  readonly links: Links;
  readonly queries: readonly Filters[];
}

/** Names that say that a column is for a tenant, whatever the schema shows. */
export const TENANT_NAME =
  /^(tenant|org|organi[sz]ation|workspace|company|team|project|shop|store|site)_?(id|uuid|guid)?$/;
const ID_NAME = /.(id|uuid|guid)$/;

/** Whether a column names a row's owner, and not some other party as `default_org_id` and `invited_by_org` do. */
function namesOwner(uses: readonly Link[], { links, tables }: Evidence): boolean {
  const isOnlyLink = (link: Link): boolean =>
    !links.from(link.from).some((other) => other !== link && other.to === link.to);
  const everywhere = tables.filter((table) => uses.some(({ column }) => columnOf(table, column)));
  const isUnambiguous = uses.length > everywhere.length / 2;
  return isUnambiguous && uses.some((link) => link.isRequired && isOnlyLink(link));
}

function columnsFor(references: readonly Link[], evidence: Evidence): string[] {
  const byName = [...groupedBy(references, ({ column }) => column)].sort(([, a], [, b]) => b.length - a.length);
  const commonest = bareName(byName[0]?.[0] ?? "");
  return byName
    .filter(([name, uses]) => bareName(name) === commonest || namesOwner(uses, evidence))
    .map(([name]) => name);
}

function weighed(
  columns: readonly string[],
  table: Table | undefined,
  { tables, links, queries }: Evidence,
): Candidate {
  const hasColumn = (each: Table): boolean => each !== table && columns.some((column) => columnOf(each, column));
  const relevant = queries
    .map((query) => [...query].filter(([each]) => hasColumn(each)))
    .filter(({ length }) => length);
  const isFiltered = ([, filters]: [Table, ReadonlySet<string>]): boolean => columns.some((each) => filters.has(each));
  return {
    columns,
    table,
    holders: tables.filter(hasColumn),
    foreignKeys: links.all.filter((link) => link.isForeignKey && link.to === table && columns.includes(link.column))
      .length,
    queries: relevant.length,
    filtered: relevant.filter((uses) => uses.some(isFiltered)).length,
    members: table && (membershipsOf(table, links)[0] ?? peopleOf(table, columns, links)[0]?.from),
  };
}

/** The ids of things that the schema has no table for, as where another service keeps the tenants. */
function looseIds({ tables, links }: Evidence): string[][] {
  const linked = new Set(links.all.map(({ column }) => column));
  const repeating = tables.flatMap((table) =>
    table.columns
      .map(({ name }) => name)
      .filter((name) => (ID_NAME.test(name) || TENANT_NAME.test(name)) && !linked.has(name))
      .filter((name) => !isUniqueIn(table, [name])),
  );
  return [...groupedBy(repeating, bareName).values()]
    .filter(({ length }) => length > 1)
    .map((names) => [...new Set(names)]);
}

/** What rows may belong to, the likeliest first: tables that hold a column and queries that filter on it count alike. */
export function rankCandidates(evidence: Evidence): Candidate[] {
  const { tables, links, queries } = evidence;
  const referred = [...groupedBy(links.all, ({ to }) => to)].map(([table, references]) =>
    weighed(columnsFor(references, evidence), table, evidence),
  );
  const loose = looseIds(evidence).map((columns) => weighed(columns, undefined, evidence));
  const scoreOf = ({ holders, filtered }: Candidate): number =>
    holders.length / tables.length + filtered / Math.max(1, queries.length);
  return [...referred, ...loose].sort((a, b) => scoreOf(b) - scoreOf(a));
}
