import { firstInEachHome } from "../src/analysis/database.ts";
import { labelOf } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "cross-database-join",
  summary: "One statement uses tables of two databases.",
  level: "error",
  on: "query",
  needs: "databases",
  check(facts, report) {
    const { database } = facts.surroundings;
    if (database.homes.size === 0) return;
    const [first, ...others] = firstInEachHome(facts.tables.map((item) => ({ item, database })));
    for (const { item, home } of others) {
      report(item.node, {
        message: `${labelOf(item)} is in ${home} and ${first && labelOf(first.item)} is in ${first?.home}, so no one database can run this`,
        related: first?.item.node,
        help: "query each database alone, and combine the results in the application",
      });
    }
  },
});
