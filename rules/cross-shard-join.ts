import { labelsOf, qualified, type TableItem } from "../src/analysis/scopes/scope.ts";
import { crossShardJoins } from "../src/analysis/sharding/colocation.ts";
import { defineRule } from "./rule.ts";

function keyOf(item: TableItem): string[] {
  return item.source.sharding?.keys[0]?.columns.map((column) => qualified(item, column)) ?? [];
}

export default defineRule({
  id: "cross-shard-join",
  summary: "Sharded tables are joined without being on one shard.",
  level: "error",
  on: "query",
  needs: "sharding",
  check(facts, report) {
    for (const block of facts.mustRoute && facts.shardedTables.length > 1 ? facts.blocks : []) {
      for (const { item, table, other, areColocated } of crossShardJoins(block, () => facts.equalities)) {
        const [name, otherName] = labelsOf(table, other);
        const predicate = keyOf(table)
          .map((column, index) => `${column} = ${keyOf(other)[index] ?? "…"}`)
          .join(" AND ");
        const joinHelp =
          item === table && other.block === block
            ? `add ${predicate}`
            : "select the shard key in the subquery, and join on it";
        report(item.node, {
          message: areColocated
            ? `${name} and ${otherName} are not joined by their shard keys, so their rows may be on different shards`
            : `${name} and ${otherName} are not co-located, so even equal keys may be on different shards`,
          related: other.node,
          help: areColocated ? joinHelp : "co-locate the tables, or read them in two statements",
        });
      }
    }
  },
});
