import { wordsFor } from "../src/analysis/coverage/wording.ts";
import { bracketOr } from "../src/analysis/repairs.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "missing-shard-key",
  summary: "A sharded table is read or written without its shard key.",
  level: "error",
  on: "query",
  needs: "sharding",
  check({ shardedTables, mustRoute }, report) {
    for (const { item, shortfall } of mustRoute ? shardedTables : []) {
      if (!shortfall) continue;
      const { cause, at, escape } = shortfall;
      const { fault, help } = wordsFor(item, shortfall);
      const effect =
        cause === "not-inserted" || cause === "default" ? "so the row has no shard" : "so this runs on every shard";
      report(item.node, {
        message: `${fault}, ${effect}`,
        help,
        label: "sharded",
        related: at,
        repair: escape && bracketOr(escape),
        cause: escape?.or,
      });
    }
  },
});
