import type { PrivilegeChange, SchemaChange, SettingChange, TableName } from "../syntax/ddl/changes.ts";
import { securityOf, withPrivileges, type Grant, type Security } from "./security.ts";
import { schemaOf } from "./table.ts";

type Setting = SchemaChange & SettingChange;

/** The settings that decide what a later definition means. */
export interface Session {
  readonly searchPath: readonly string[];
  readonly shardCount: string | undefined;
  /** What ALTER DEFAULT PRIVILEGES said, in order. */
  readonly defaults: readonly (PrivilegeChange & { readonly inSchema?: string })[];
  /** Whether some function can turn row-level security on. */
  readonly mayEnableSecurity?: boolean;
}

export const NO_SETTINGS: Session = { searchPath: [], shardCount: undefined, defaults: [] };

export function isSetting(change: SchemaChange): change is Setting {
  return change.action === "search-path" || change.action === "shard-count" || change.action === "default-privileges";
}

export function afterSetting(session: Session, change: Setting): Session {
  switch (change.action) {
    case "search-path":
      return { ...session, searchPath: change.schemas };
    case "shard-count":
      return { ...session, shardCount: change.count };
    case "default-privileges": {
      const others = session.defaults.filter((each) => JSON.stringify(each) !== JSON.stringify(change));
      return { ...session, defaults: [...others, change] };
    }
  }
}

/** What a new table starts with. */
export function defaultSecurity({ defaults, mayEnableSecurity }: Session, table: TableName): Security | undefined {
  const grantsOf = (changes: Session["defaults"]): Grant[] => changes.reduce<Grant[]>(withPrivileges, []);
  const global = grantsOf(defaults.filter(({ inSchema }) => inSchema === undefined));
  const local = grantsOf(
    defaults.filter(({ inSchema }) => inSchema !== undefined && schemaOf({ schema: inSchema }) === schemaOf(table)),
  );
  // A schema's defaults add to the global ones, and cannot take from them.
  const all = [...global, ...local];
  const weakestFirst = [...all.filter(({ isGranted }) => !isGranted), ...all.filter(({ isGranted }) => isGranted)];
  const grants = [...new Map(weakestFirst.map((grant) => [`${grant.privilege} ${grant.role}`, grant])).values()];
  if (mayEnableSecurity) return { ...securityOf({}), grants, mayBeEnabled: true };
  return grants.length > 0 ? { ...securityOf({}), grants } : undefined;
}
