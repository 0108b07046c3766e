import type { Catalog } from "../catalog/catalog.ts";
import { shardingOf, spellingsOf, type Sharding, type ShardingSettings } from "../catalog/sharding.ts";
import type { Owners } from "../catalog/tenancy.ts";
import type { TableName } from "../syntax/ddl/changes.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { TableItem } from "./scopes/scope.ts";

/** All that is known of the database that a statement runs on. */
export interface Database {
  readonly dialect: Dialect | undefined;
  readonly catalog: Catalog;
  /** Whether the project has a schema, beyond the file's own DDL. */
  readonly hasSchema: boolean;
  /** Undefined where no tenant key is set. */
  readonly owners: Owners | undefined;
  readonly sharding: ShardingSettings;
  /** From a table's name to that of the database that holds it. */
  readonly homes: ReadonlyMap<string, string>;
}

export function shardingIn(database: Database, name: TableName): Sharding | undefined {
  return shardingOf(name, database.catalog.find(name), database.sharding, database.hasSchema);
}

function homeOf(database: Database, name: TableName): string | undefined {
  return spellingsOf(name)
    .map((spelling) => database.homes.get(spelling))
    .find((home) => home !== undefined);
}

/** The first of these uses in each database, without the tables whose database is not known. */
export function firstInEachHome(
  uses: readonly { readonly item: TableItem; readonly database: Database }[],
): { item: TableItem; home: string }[] {
  const firsts = new Map<string, TableItem>();
  for (const { item, database } of uses) {
    const home = homeOf(database, item.source.name);
    if (home !== undefined && !firsts.has(home)) firsts.set(home, item);
  }
  return [...firsts].map(([home, item]) => ({ item, home }));
}
