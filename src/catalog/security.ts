import type { Policy, Privilege, PrivilegeChange, SecurityChange, UnreadEffect } from "../syntax/ddl/changes.ts";

/** The last word on one privilege of one role. A revoked one is kept, since a platform may have granted it first. */
export interface Grant {
  readonly role: string;
  readonly privilege: Privilege;
  readonly isGranted: boolean;
}

/** Who may reach a table's rows. */
export interface Security {
  /** Whether row-level security is on, and whether it binds the table's owner too. */
  readonly isEnabled: boolean;
  readonly isForced: boolean;
  /** A function or event trigger may have turned it on unseen, so it is not certainly off. */
  readonly mayBeEnabled?: boolean;
  readonly policies: readonly Policy[];
  readonly grants: readonly Grant[];
  /** False where a statement that could not be read may have changed any of the above. */
  readonly isKnown: boolean;
  /** What is not known may be anything, such as a REVOKE or a restrictive policy. */
  readonly mayBeNarrowed?: boolean;
}

const UNTOUCHED: Security = { isEnabled: false, isForced: false, policies: [], grants: [], isKnown: true };

export function securityOf(table: { readonly security?: Security | undefined }): Security {
  return table.security ?? UNTOUCHED;
}

/** Whether row-level security is on, or something that was not read may have turned it on. */
export function mayBeSecured(table: { readonly security?: Security | undefined }): boolean {
  const { isEnabled, mayBeEnabled } = securityOf(table);
  return isEnabled || !!mayBeEnabled;
}

export function withPrivileges(grants: readonly Grant[], { roles, privileges, isGranted }: PrivilegeChange): Grant[] {
  const others = grants.filter(({ role, privilege }) => !roles.includes(role) || !privileges.includes(privilege));
  return [...others, ...roles.flatMap((role) => privileges.map((privilege) => ({ role, privilege, isGranted })))];
}

function alreadyHolds(grants: readonly Grant[], { roles, privileges, isGranted }: PrivilegeChange): boolean {
  const has = (role: string, privilege: Privilege): boolean =>
    grants.some((grant) => grant.role === role && grant.privilege === privilege && grant.isGranted === isGranted);
  return roles.every((role) => privileges.every((privilege) => has(role, privilege)));
}

function afterUnread(before: Security, effect: UnreadEffect | undefined): Security {
  const security = before.isKnown ? { ...before, isKnown: false } : before;
  switch (effect) {
    case "widens":
      return security;
    case "switches":
      return alterSecurity(security, { action: "may-enable-security" });
    case "drops-policy":
      if (security.policies.every(({ mayBeDropped }) => mayBeDropped)) return security;
      return { ...security, policies: security.policies.map((policy) => ({ ...policy, mayBeDropped: true })) };
    case undefined:
      return security.mayBeNarrowed ? security : { ...security, mayBeNarrowed: true };
  }
}

/** A change to all tables gives back the same object if it changes nothing, so that the next one passes it by. */
export function alterSecurity(security: Security, change: SecurityChange): Security {
  const { policies } = security;
  const without = (name: string): Policy[] => policies.filter((policy) => policy.name !== name);
  switch (change.action) {
    case "row-security":
      return { ...security, ...change.to };
    case "create-policy":
      return { ...security, policies: [...without(change.policy.name), change.policy] };
    case "alter-policy":
      // Changing a policy that was never seen shows that some definition is missing.
      if (!policies.some(({ name }) => name === change.name)) return afterUnread(security, undefined);
      return {
        ...security,
        policies: policies.map((policy) => (policy.name === change.name ? { ...policy, ...change.to } : policy)),
      };
    case "drop-policy":
      return { ...security, policies: without(change.name) };
    case "privileges":
      if (alreadyHolds(security.grants, change)) return security;
      return { ...security, grants: withPrivileges(security.grants, change) };
    case "may-enable-security":
      return security.mayBeEnabled ? security : { ...security, mayBeEnabled: true };
    case "forget-security":
      return afterUnread(security, change.only);
  }
}
