import { unusedJoins } from "../src/analysis/joins/unused-joins.ts";
import { labelOf } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "unused-join",
  summary: "A LEFT JOIN that nothing reads.",
  level: "warn",
  on: "query",
  check({ blocks, scopes, rows, statement, surroundings }, report) {
    if (statement.hasUnknownText || surroundings.isVariant) return;
    for (const item of blocks.flatMap((block) => unusedJoins(block, scopes, rows))) {
      report(item.node, {
        message: `nothing reads ${labelOf(item)}, so this LEFT JOIN filters nothing and can only repeat rows`,
        help: "remove the join, or make it an inner join if it is meant to filter",
      });
    }
  },
});
