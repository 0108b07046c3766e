import type { Table } from "../../catalog/table.ts";
import { rankCandidates, TENANT_NAME, type Candidate, type Evidence } from "./candidates.ts";
import { holdsPeople, membershipsOf, peopleOf } from "./people.ts";

/** The share of tables that must hold a key: little where people belong to what it names, and else nearly all. */
const SHARE_WITH_MEMBERS = 1 / 4;
const SHARE_ALONE = 4 / 5;
/** Of the queries on those tables, the share that must filter on it, once there are enough to tell. */
const SHARE_FILTERED = 1 / 10;
const ENOUGH_QUERIES = 30;
const RUNNERS_UP = 3;
const PERSON_ID = /^(user|owner|author|creator|createdby|updatedby)_?(id|uuid|guid)$/;

/** A table of people that has a key only as a default, or as the tenant that someone is looking at now. */
export interface Visitors {
  readonly table: Table;
  readonly column: string;
  readonly membership: Table;
}

export interface Tenants {
  /** The tenant, then what it belongs to in turn. Empty if nothing looks like one. */
  readonly chosen: readonly Candidate[];
  readonly runnersUp: readonly Candidate[];
  readonly visitors: readonly Visitors[];
}

export function isPerson({ table, columns }: Candidate): boolean {
  return table ? holdsPeople(table) : columns.some((column) => PERSON_ID.test(column));
}

function isGroup(candidate: Candidate): boolean {
  return !isPerson(candidate) && (!!candidate.members || candidate.columns.some((column) => TENANT_NAME.test(column)));
}

/** A candidate and the groups above it, such as the org of a project. Its plan or its region is no group. */
function withParents(first: Candidate, ranked: readonly Candidate[], { links }: Evidence): Candidate[] {
  const chain = new Set([first]);
  for (const { table } of chain)
    for (const { to, column } of table ? links.from(table) : []) {
      const parent = ranked.find((each) => each.table === to && each.columns.includes(column));
      const isChild = links.from(to).some((link) => link.to === table && link.isRequired);
      if (parent && isGroup(parent) && !isChild && !to.columns.some(({ name }) => first.columns[0] === name))
        chain.add(parent);
    }
  return [...chain];
}

/** One more thing that a tenant has, such as a document: nobody belongs to it, and fewer tables name it than its owner. */
function isPossession(first: Candidate, parents: readonly Candidate[]): boolean {
  return !isGroup(first) && parents.some(({ holders }) => holders.length > first.holders.length);
}

/** A workspace that has no members, among rows that are mostly one person's, is only that person's folder. */
function isPersonal(chain: readonly Candidate[], ranked: readonly Candidate[]): boolean {
  const { size } = new Set(chain.flatMap(({ holders }) => holders));
  const hasMembers = chain.some(({ members, holders }) => members ?? holders.some(holdsPeople));
  return !hasMembers && ranked.some((each) => isPerson(each) && each.holders.length > size);
}

/** Under row-level security, queries have no need to filter. */
function isIgnored({ queries, filtered, holders }: Candidate): boolean {
  const isSecured = holders.some(({ security }) => security?.isEnabled);
  return !isSecured && queries >= ENOUGH_QUERIES && filtered < queries * SHARE_FILTERED;
}

function areTenants(chain: readonly Candidate[], ranked: readonly Candidate[], { tables }: Evidence): boolean {
  const [first, ...parents] = chain;
  if (!first || first.holders.length < 2 || isPossession(first, parents) || isPersonal(chain, ranked)) return false;
  const share = first.holders.length / tables.length;
  return share >= SHARE_ALONE || (share >= SHARE_WITH_MEMBERS && chain.some(isGroup) && !chain.every(isIgnored));
}

function visitorsOf({ table: tenant, columns }: Candidate, { links }: Evidence): Visitors[] {
  if (!tenant) return [];
  return peopleOf(tenant, columns, links).flatMap(({ from: table, column, isRequired }) => {
    const membership = membershipsOf(tenant, links).find((each) => links.from(each).some(({ to }) => to === table));
    return membership && !isRequired ? { table, column, membership } : [];
  });
}

/** One name may lead to two tables, as beside a table's second version, and is shown once. */
function runnersUpOf(ranked: readonly Candidate[], chosen: readonly Candidate[]): Candidate[] {
  const isFirstOfName = (candidate: Candidate): boolean =>
    ranked.find(({ columns }) => columns[0] === candidate.columns[0]) === candidate;
  return ranked
    .filter((each) => !chosen.includes(each) && each.holders.length > 1 && isFirstOfName(each))
    .slice(0, RUNNERS_UP);
}

/** Whose rows a schema holds. Rows that belong to single people are as often public as private, so those never win. */
export function tenantsOf(evidence: Evidence): Tenants {
  const ranked = rankCandidates(evidence);
  const chains = ranked.filter((each) => !isPerson(each)).map((each) => withParents(each, ranked, evidence));
  const chosen = chains.find((chain) => areTenants(chain, ranked, evidence)) ?? [];
  return {
    chosen,
    runnersUp: runnersUpOf(ranked, chosen),
    visitors: chosen.flatMap((each) => visitorsOf(each, evidence)),
  };
}
