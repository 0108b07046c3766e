import type { Distribute } from "../syntax/ddl/changes.ts";
import { columnOf, type Distribution, type Table } from "./table.ts";

/** A co-location group that may be any. */
export const UNKNOWN_GROUP = "*";

const DEFAULT_SHARD_COUNT = "32";

/** The first words of the spellings of one type. `character` may go on as `varying`, so the two count as one. */
const TYPE_SPELLINGS = [
  ["smallint", "int2", "smallserial", "serial2"],
  ["int", "integer", "int4", "serial", "serial4"],
  ["bigint", "int8", "bigserial", "serial8"],
  ["numeric", "decimal", "dec"],
  ["varchar", "character", "char", "bpchar"],
  ["boolean", "bool"],
  ["float", "real", "float4", "float8", "double"],
  ["timestamp", "timestamptz"],
  ["time", "timetz"],
];

function typeOf(table: Table, column: string): string {
  const type = columnOf(table, column)?.type ?? "";
  return TYPE_SPELLINGS.find((spellings) => spellings.includes(type))?.[0] ?? type;
}

interface Cluster {
  /** The setting `citus.shard_count`. */
  readonly shardCount: string | undefined;
  /** A name that no group has yet. */
  readonly newGroup: string;
  distributionOf(table: string): Distribution | undefined;
}

/** By default Citus co-locates the tables whose keys have one type and whose shard counts agree. */
export function distributionAfter(table: Table, change: Distribute, cluster: Cluster): Distribution | undefined {
  const old = table.distribution;
  const column = change.column ?? old?.column;
  if (column === undefined) return undefined;
  const { colocateWith } = change;
  const type = typeOf(table, column);
  const staysPut = old && !colocateWith && !change.shardCount && type === typeOf(table, old.column);
  if (staysPut) return { ...old, column };
  const shardCount = change.shardCount ?? old?.shardCount ?? cluster.shardCount ?? DEFAULT_SHARD_COUNT;
  if (colocateWith === "none") return { column, group: cluster.newGroup, shardCount };
  if (colocateWith && colocateWith !== "default")
    return { group: UNKNOWN_GROUP, ...cluster.distributionOf(colocateWith), column };
  const isKnown = type !== "" && /^\d+$/.test(shardCount);
  return { column, group: isKnown ? `${type}/${shardCount}` : UNKNOWN_GROUP, shardCount };
}
