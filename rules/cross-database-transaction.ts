import { firstInEachHome } from "../src/analysis/database.ts";
import { isTable } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "cross-database-transaction",
  summary: "One transaction writes to two databases, and is not two-phase.",
  level: "warn",
  on: "transaction",
  needs: "databases",
  check(queries, report) {
    const writes = queries.flatMap(({ blocks, surroundings: { database } }) =>
      blocks.flatMap(({ targets }) => targets.filter(isTable)).map((item) => ({ item, database })),
    );
    const [first, ...others] = firstInEachHome(writes);
    for (const { item, home } of others) {
      report(item.node, {
        message: `this transaction writes to both ${first?.home} and ${home}, so one may commit while the other fails`,
        related: first?.item.node,
        help: "use one transaction for each database, with an outbox or two-phase commit",
      });
    }
  },
});
