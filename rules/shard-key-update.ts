import { labelOf } from "../src/analysis/scopes/scope.ts";
import { keyWrites } from "../src/analysis/sharding/key-writes.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "shard-key-update",
  summary: "An UPDATE or upsert changes a row's shard key.",
  level: "error",
  on: "query",
  needs: "sharding",
  check(facts, report) {
    for (const { assignment, item } of facts.blocks.flatMap((block) => keyWrites(block, () => facts.equalities))) {
      report(assignment.column, {
        message: `${assignment.column.name.text} is the shard key of ${labelOf(item)}, so changing it leaves the row on the wrong shard or fails`,
        help: "insert the row under its new key, and delete the old one",
      });
    }
  },
});
