import type { TableName } from "../syntax/ddl/changes.ts";
import { columnOf, type Table } from "./table.ts";

export interface ShardKey {
  readonly columns: readonly string[];
  /** How many of the first columns must be known to narrow the shards. */
  readonly routesOn: number;
  /** Keys of one group keep equal values on one shard. Undefined if one value may be on several. */
  readonly group: string | undefined;
  /** It decides where a row lives, unlike a lookup index. */
  readonly isPrimary: boolean;
  /** The test, besides equality, that narrows the shards: near values are kept together. */
  readonly routesRange?: "between" | "like" | undefined;
}

export interface Sharding {
  readonly keys: readonly ShardKey[];
  /** Whether the branches of an OR may each use another key. Vitess's may not. */
  readonly mixesKeys: boolean;
  /** The column that a Vitess sequence fills. */
  readonly generated?: string | undefined;
  readonly spellings?: ShardingSettings["spellings"];
  /** Other columns that the table is known to have. */
  readonly columns?: readonly string[];
}

/** A keyspace's tables. Undefined marks one that is not sharded. */
export type Keyspace = ReadonlyMap<string, Sharding | undefined>;

export interface ShardingSettings {
  readonly keys: readonly string[];
  readonly tables: ReadonlyMap<string, readonly string[]>;
  /** The key columns as they were written, by their names in lower case. */
  readonly spellings: ReadonlyMap<string, string>;
  readonly reference: ReadonlySet<string>;
  /** By name. A VSchema of one keyspace does not give its name, which is then empty. */
  readonly keyspaces: ReadonlyMap<string, Keyspace>;
  readonly router: "database" | "application";
}

const SYSTEM_SCHEMAS = /^(information_schema|pg_catalog|performance_schema|mysql|sys)$/;
/** Vitess's `keyspace:-80` and `keyspace[40-80]` name their shards themselves. */
const SHARD_TARGET = /[:[/]/;
const SYSTEM_TABLES = /^(pg_|sqlite_|citus_)|^dual$/;

/** Whether the engine provides a table, so that no schema defines it. */
export function isSystemTable({ schema = "", name }: TableName): boolean {
  return SYSTEM_SCHEMAS.test(schema) || SYSTEM_TABLES.test(name);
}

function byColumns(keys: readonly (readonly string[])[], group = ""): Sharding {
  return {
    keys: keys.map((columns) => ({ columns, routesOn: columns.length, group, isPrimary: true })),
    mixesKeys: true,
  };
}

/** The ways in which settings may name a table, the more exact first. */
export function spellingsOf({ schema, name }: TableName): string[] {
  return [`${schema ?? "public"}.${name}`, name];
}

function inKeyspaces({ schema, name }: TableName, keyspaces: ShardingSettings["keyspaces"]): Keyspace[] {
  const named = schema === undefined ? undefined : keyspaces.get(schema.replace(/@.*/, ""));
  return named ? [named] : [...keyspaces.values()].filter((keyspace) => keyspace.has(name));
}

/** How a table is sharded, if it is. Without a schema, `keys` applies to every table. */
export function shardingOf(
  name: TableName,
  table: Table | undefined,
  settings: ShardingSettings,
  hasSchema: boolean,
): Sharding | undefined {
  const spellings = spellingsOf(name);
  if (
    SYSTEM_SCHEMAS.test(name.schema ?? "") ||
    SHARD_TARGET.test(name.schema ?? "") ||
    spellings.some((spelling) => settings.reference.has(spelling))
  )
    return undefined;
  const named = spellings.map((spelling) => settings.tables.get(spelling)).find((columns) => columns);
  if (named) return { ...byColumns([named]), spellings: settings.spellings };
  const keyspaces = inKeyspaces(name, settings.keyspaces);
  if (keyspaces.length > 0) return keyspaces.length === 1 ? keyspaces[0]?.get(name.name) : undefined;
  if (table?.distribution) return byColumns([[table.distribution.column]], table.distribution.group);
  if (SYSTEM_TABLES.test(name.name)) return undefined;
  const keys = settings.keys.filter((key) => (table && columnOf(table, key)) || (!hasSchema && !table?.isComplete));
  return keys.length > 0 ? { ...byColumns(keys.map((key) => [key])), spellings: settings.spellings } : undefined;
}
