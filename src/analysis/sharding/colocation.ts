import { UNKNOWN_GROUP } from "../../catalog/citus.ts";
import type { ShardKey } from "../../catalog/sharding.ts";
import type { Equalities } from "../predicates/equalities.ts";
import { Partition } from "../predicates/partition.ts";
import { isTable, shardingOfItem, type Block, type Item, type TableItem } from "../scopes/scope.ts";

/** Two sharded tables of one join that are not on one shard. */
interface CrossShardJoin {
  /** The FROM item, which is `table` or a derived table that reads it. */
  readonly item: Item;
  readonly table: TableItem;
  readonly other: TableItem;
  /** Whether equal keys would put them on one shard. */
  readonly areColocated: boolean;
}

function shardedBehind(item: Item, seen: Set<Block> = new Set()): TableItem[] {
  if (item.source.kind !== "query") return isTable(item) && item.source.sharding ? [item] : [];
  const branches = item.source.relation.branches.filter((branch) => !seen.has(branch) && seen.add(branch));
  return branches.flatMap(({ items }) => items.flatMap((inner) => shardedBehind(inner, seen)));
}

/** A key that only the settings name is in no stated group, and so may be in any. */
function colocatedKeys(a: Item, b: Item): [ShardKey, ShardKey][] {
  const keysOf = (item: Item): ShardKey[] =>
    shardingOfItem(item)?.keys.filter(({ group }) => group !== undefined) ?? [];
  return keysOf(a).flatMap((x) =>
    keysOf(b)
      .filter((y) => x.group === y.group || [x, y].some(({ group }) => group === UNKNOWN_GROUP || group === ""))
      .map((y): [ShardKey, ShardKey] => [x, y]),
  );
}

function areOnOneShard(a: Item, b: Item, equalities: Equalities): boolean {
  return colocatedKeys(a, b).some(([x, y]) => {
    const [shorter, longer, from, to] = x.columns.length <= y.columns.length ? [x, y, a, b] : [y, x, b, a];
    return shorter.columns.every((name) =>
      longer.columns.some((other) => equalities.mayBeEqual({ item: from, name }, { item: to, name: other })),
    );
  });
}

export function crossShardJoins(block: Block, equalities: () => Equalities): CrossShardJoin[] {
  const joined =
    block.items.length < 2
      ? []
      : block.items.map((item) => ({ item, tables: shardedBehind(item) })).filter(({ tables }) => tables.length > 0);
  const partition = new Partition<(typeof joined)[number]>();
  for (const [index, a] of joined.entries()) {
    for (const b of joined.slice(0, index)) {
      if (!partition.together(a, b) && a.tables.some((x) => b.tables.some((y) => areOnOneShard(x, y, equalities()))))
        partition.join([b, a]);
    }
  }
  const [first, ...others] = partition.groups(joined).map(([member]) => member);
  const other = first?.tables[0];
  return others.flatMap((member) => {
    const table = member?.tables[0];
    return member && table && other
      ? [{ item: member.item, table, other, areColocated: colocatedKeys(table, other).length > 0 }]
      : [];
  });
}
