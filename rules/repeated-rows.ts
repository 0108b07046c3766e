import { repetitions } from "../src/analysis/joins/repeated-rows.ts";
import { labelsOf } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "repeated-rows",
  summary: "A to-many join that only filters repeats the rows that are returned or counted.",
  level: "strict",
  on: "query",
  needs: "schema",
  check({ scopes, rows, statement, surroundings }, report) {
    // What is done with the rows of a subquery is not seen.
    if (statement.hasUnknownText || surroundings.foldsRepeats || surroundings.nesting === "likely") return;
    for (const { item, by, isCounted, isLookup, isByLinks } of repetitions(scopes, rows)) {
      const [repeated, many] = labelsOf(item, by);
      report(by.node, {
        message: `the join with ${many} only filters, but a row of ${repeated} is ${isCounted ? "counted" : "returned"} once for each match`,
        related: item.node,
        help: `test ${many} with EXISTS in place of the join`,
        // A test knows its own rows, and may count a join's on purpose.
        isDoubtful: isLookup || isByLinks || surroundings.fileKind === "test",
      });
    }
  },
});
