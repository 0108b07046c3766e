import type { Layer } from "./load-rc.ts";
import { listOf } from "./rc-schema.ts";

/** A table, a column of a table, or a column of any table, as the configuration spells it. */
export interface Mention {
  /** The file and the key. */
  readonly origin: string;
  readonly table?: string;
  readonly column?: string;
}

function columnMention(written: string): Omit<Mention, "origin"> {
  const dot = written.lastIndexOf(".");
  return { table: written.slice(0, dot), column: written.slice(dot + 1) };
}

/** The names in these layers that a schema should have. Those that a later layer replaces are left out. */
export function mentionsIn(layers: readonly Layer[]): Mention[] {
  const keysLayer = layers.findLast(({ rc }) => rc.sharding?.keys !== undefined);
  const tenantKeysLayer = layers.findLast(({ rc }) => rc.tenancy?.keys !== undefined);
  const databasesLayer = layers.findLast(({ rc }) => rc.databases !== undefined);
  return layers.flatMap((layer) => {
    const { tenancy, sharding, databases, references } = layer.rc;
    const byKey: Record<string, Omit<Mention, "origin">[]> = {
      "tenancy.keys": listOf(layer === tenantKeysLayer ? tenancy?.keys : []).map((column) => ({ column })),
      "tenancy.global": listOf(tenancy?.global).map((table) => ({ table })),
      "sharding.keys": listOf(layer === keysLayer ? sharding?.keys : []).map((column) => ({ column })),
      "sharding.tables": Object.entries(sharding?.tables ?? {}).flatMap(([table, key]) =>
        listOf(key).map((column) => ({ table, column })),
      ),
      "sharding.reference": listOf(sharding?.reference).map((table) => ({ table })),
      databases: Object.values((layer === databasesLayer && databases) || {})
        .flat()
        .map((table) => ({ table })),
      references: Object.entries(references ?? {})
        .flat()
        .map(columnMention),
    };
    return Object.entries(byKey).flatMap(([key, names]) =>
      names.map((name) => ({ origin: `${layer.label}: ${key}`, ...name })),
    );
  });
}
