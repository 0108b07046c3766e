import type { Catalog } from "../../catalog/catalog.ts";
import { FollowedTable } from "../../catalog/followed-table.ts";
import { securityOf } from "../../catalog/security.ts";
import type { Table } from "../../catalog/table.ts";
import type { Exposure } from "../../libraries/platform.ts";
import type { Span } from "../../syntax/ast.ts";
import type { Policy, SchemaChange } from "../../syntax/ddl/changes.ts";
import { accessThrough, grantedAccess, isCertainlyOff, isGrantedUnsaid, mayBeOpen } from "./client-access.ts";
import type { Access } from "./client-access.ts";

/** A statement's change to a table, and all that follows it until the schema ends. */
export interface Aftermath extends Span {
  readonly change: SchemaChange;
  /** The table and its catalog, just after the statement. */
  readonly table: Table;
  readonly catalog: Catalog;
  readonly exposure: Exposure | undefined;
  /** The changes that certainly follow, in order. */
  later(): Iterable<SchemaChange>;
  /** Those that may follow. They can put a finding in doubt, but never cause one. */
  unordered(): Iterable<SchemaChange>;
}

interface OpenTable {
  /** As it ends. */
  readonly table: Table;
  readonly access: Access;
}

interface OpenPolicy extends OpenTable {
  readonly policy: Policy;
}

/** Whether a change can leave a table's rows open, and so is worth following. */
export function mayOpenRows(change: SchemaChange): boolean {
  if (change.action === "create-policy") return mayBeOpen(change.policy);
  if (change.action === "alter-policy") return change.to.name === undefined;
  return leavesSecurityOff(change);
}

/** CREATE POLICY fails, or is passed over by an IF, while a policy has its name. */
export function keepsNarrowPolicy(table: Table | undefined, { name }: Policy): boolean {
  return securityOf(table ?? {}).policies.some((old) => old.name === name && !old.mayBeDropped && !mayBeOpen(old));
}

function leavesSecurityOff(change: SchemaChange): boolean {
  if (change.action === "create") return !change.isView && !change.isForeign;
  return change.action === "row-security" && change.to.isEnabled === false;
}

/** What `judge` finds in the table as it ends, if the statement has the last word on that. */
function atTheEnd<Found>(
  aftermath: Aftermath,
  takesOver: (change: SchemaChange) => boolean,
  judge: (table: Table) => Found | undefined,
): Found | undefined {
  const followed = new FollowedTable(aftermath.catalog, aftermath.table);
  for (const change of aftermath.later()) {
    if (followed.isConcernedBy(change) && takesOver(change)) return undefined;
    followed.apply(change);
  }
  const found = followed.table && judge(followed.table);
  if (!found) return undefined;
  for (const change of aftermath.unordered()) followed.apply(change);
  return followed.table && judge(followed.table) && found;
}

function decidesSecurity(change: SchemaChange): boolean {
  if (change.action === "create") return !change.ifAbsent;
  return change.action === "row-security" && change.to.isEnabled !== undefined;
}

/** The table that a statement leaves without row-level security, where clients can reach it. */
export function openTableAfter(aftermath: Aftermath): OpenTable | undefined {
  const { change, exposure } = aftermath;
  if (!exposure || !leavesSecurityOff(change)) return undefined;
  // A table that is moved into a schema does not get that schema's default privileges.
  const unsaid = isGrantedUnsaid(aftermath.table, exposure);
  return atTheEnd(aftermath, decidesSecurity, (table) => {
    const isServed = exposure.served.includes(table.schema ?? "public");
    const access = isServed && isCertainlyOff(table) ? grantedAccess(table, unsaid) : undefined;
    return access && { table, access };
  });
}

function policyNamedBy(change: SchemaChange): string | undefined {
  if (change.action === "create-policy") return change.policy.name;
  return change.action === "alter-policy" || change.action === "drop-policy" ? change.name : undefined;
}

/** The policy by which a statement leaves every row open to clients' writes. */
export function openPolicyAfter(aftermath: Aftermath): OpenPolicy | undefined {
  let name = policyNamedBy(aftermath.change);
  if (name === undefined) return undefined;
  const takesOver = (change: SchemaChange): boolean => {
    if (policyNamedBy(change) !== name) return change.action === "create" && !change.ifAbsent;
    if (change.action !== "alter-policy" || change.to.name === undefined) return true;
    name = change.to.name;
    return false;
  };
  return atTheEnd(aftermath, takesOver, (table) => {
    const { policies, mayBeNarrowed } = securityOf(table);
    const policy = policies.find((each) => each.name === name);
    // Without row-level security, policies do nothing.
    const isIdle = table.isComplete && isCertainlyOff(table);
    if (!policy || !mayBeOpen(policy) || policy.mayBeDropped || mayBeNarrowed || isIdle) return undefined;
    const access = accessThrough(policy, table, aftermath.exposure);
    return access && { table, policy, access };
  });
}
