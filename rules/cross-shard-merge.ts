import { labelOf } from "../src/analysis/scopes/scope.ts";
import { findMerging } from "../src/analysis/sharding/merging.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "cross-shard-merge",
  summary: "ORDER BY, LIMIT, DISTINCT or an aggregate spans shards whose results are only concatenated.",
  level: "warn",
  on: "query",
  needs: "router",
  check(facts, report) {
    if (facts.surroundings.database.sharding.router !== "application" || !facts.mustRoute) return;
    const merging = findMerging(facts.scopes, facts.shardedTables);
    if (!merging) return;
    const { item } = merging.table;
    report(item.node, {
      message: `${labelOf(item)} is read on several shards, and each applies ${merging.step} to its own rows alone`,
      help: "filter on one value of the shard key, or merge the results in the application",
    });
  },
});
