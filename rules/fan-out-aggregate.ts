import { fanOuts } from "../src/analysis/joins/fan-out.ts";
import { labelsOf } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "fan-out-aggregate",
  summary: "SUM, AVG or COUNT runs over rows that a one-to-many join repeats.",
  level: "warn",
  on: "query",
  needs: "schema",
  check({ blocks, scopes, rows }, report) {
    for (const { call, item, by } of blocks.flatMap((block) => fanOuts(block, scopes, rows))) {
      const [repeated, many] = labelsOf(item, by);
      report(call, {
        message: `the join with ${many} repeats each row of ${repeated}, so this ${call.name.toUpperCase()} takes it in more than once`,
        related: by.node,
        help:
          call.name === "count"
            ? "use COUNT(DISTINCT …), or aggregate in a subquery before the join"
            : `aggregate in a subquery before the join, or test ${many} with EXISTS`,
      });
    }
  },
});
