import { securityOf } from "../../catalog/security.ts";
import type { Table } from "../../catalog/table.ts";
import type { Exposure } from "../../libraries/platform.ts";
import type { Command, Policy, PolicyTest, Privilege } from "../../syntax/ddl/changes.ts";

/** The roles that PostgREST and its hosts give to a request, without and with a signed-in user. */
const CLIENTS = ["anon", "authenticated"];
const COMMANDS: readonly Command[] = ["select", "insert", "update", "delete"];
const WRITES: readonly Command[] = ["update", "delete"];

/** Who can do what to every row of a table. Neither list is empty. */
export interface Access {
  readonly roles: readonly string[];
  readonly commands: readonly Command[];
}

/** Whether a role holds a privilege that no statement speaks of. */
export function isGrantedUnsaid(table: Table, exposure: Exposure | undefined): boolean {
  // Away from a platform, roles and grants are often kept out of the repository. A policy shows that they are there.
  return !exposure || exposure.granted.includes(table.schema ?? "public");
}

function holds(table: Table, role: string, privilege: Privilege, unsaid: boolean): boolean {
  const grants = securityOf(table).grants.filter((grant) => grant.privilege === privilege);
  const lastWord = (to: string): boolean | undefined => grants.find((grant) => grant.role === to)?.isGranted;
  if (role === "public") return grants.some(({ isGranted }) => isGranted) || (lastWord(role) ?? unsaid);
  return !!lastWord("public") || (lastWord(role) ?? unsaid);
}

function mayRun(table: Table, role: string, command: Command, unsaid: boolean): boolean {
  return holds(table, role, command, unsaid) && holds(table, role, "usage", true);
}

/** What the role that can do the most can do, and the roles that can do as much. */
function widest(roles: readonly string[], commandsOf: (role: string) => Command[]): Access | undefined {
  const [commands = []] = roles.map(commandsOf).sort((a, b) => b.length - a.length);
  if (commands.length === 0) return undefined;
  return { commands, roles: roles.filter((role) => commandsOf(role).join() === commands.join()) };
}

export function isCertainlyOff(table: Table): boolean {
  const { mayBeNarrowed, isEnabled, mayBeEnabled } = securityOf(table);
  return !mayBeNarrowed && !isEnabled && !mayBeEnabled;
}

/** What clients can do to a table by their privileges alone. */
export function grantedAccess(table: Table, unsaid: boolean): Access | undefined {
  return widest(CLIENTS, (role) => COMMANDS.filter((command) => mayRun(table, role, command, unsaid)));
}

function passesEveryRow(test: PolicyTest, role: string): boolean {
  return test === "true" || (test === "signed-in" && role === "authenticated");
}

/** `public` stands for roles whose names are not known, so any policy may be for them. */
function appliesTo({ roles, command }: Policy, role: string, asked: Command): boolean {
  const isForRole = role === "public" || roles.includes("public") || roles.includes(role);
  return isForRole && (command === "all" || command === asked);
}

/** A permissive policy with no USING passes no row. A check for the owner is met by making oneself the owner. */
function opens({ using, check }: Policy, role: string, command: Command): boolean {
  const passesCheck = check === "absent" || passesEveryRow(check, role) || (check === "owner" && role !== "anon");
  return passesEveryRow(using, role) && (command === "delete" || passesCheck);
}

function narrows({ isPermissive, using, check }: Policy, role: string, command: Command): boolean {
  const tests = command === "delete" ? [using] : [using, check];
  return !isPermissive && tests.some((test) => test !== "absent" && !passesEveryRow(test, role));
}

export function mayBeOpen({ isPermissive, using }: Policy): boolean {
  return isPermissive && passesEveryRow(using, "authenticated");
}

/** The writes to every row that a permissive policy allows, and that no privilege or restrictive policy stops. */
export function accessThrough(policy: Policy, table: Table, exposure: Exposure | undefined): Access | undefined {
  const { policies } = securityOf(table);
  const unsaid = isGrantedUnsaid(table, exposure);
  const everyone = exposure || policy.using === "signed-in" ? CLIENTS : ["public"];
  const roles = policy.roles.includes("public") ? everyone : CLIENTS.filter((role) => policy.roles.includes(role));
  const isAllowed = (role: string, command: Command): boolean =>
    appliesTo(policy, role, command) &&
    opens(policy, role, command) &&
    mayRun(table, role, command, unsaid) &&
    !policies.some((other) => appliesTo(other, role, command) && narrows(other, role, command));
  return widest(roles, (role) => WRITES.filter((command) => isAllowed(role, command)));
}

function listed(words: readonly string[]): string {
  return [words.slice(0, -1).join(", "), ...words.slice(-1)].filter(Boolean).join(" and ");
}

export function whoHas({ roles }: Access): string {
  if (roles.includes("public")) return "any role with the privilege";
  if (roles.length > 1) return "any client";
  return roles.includes("anon") ? "anyone who is not signed in" : "any signed-in user";
}

export function whatIsAllowed({ commands }: Access): string {
  return listed(commands.map((command) => (command === "select" ? "read" : command)));
}
