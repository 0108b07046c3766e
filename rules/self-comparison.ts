import { selfComparisons } from "../src/analysis/predicates/self-comparison.ts";
import { hasColumn } from "../src/analysis/scopes/columns.ts";
import { qualified, scopeChain } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "self-comparison",
  summary: "A condition compares a column with itself, once names are resolved.",
  level: "error",
  on: "query",
  check({ blocks, scopes }, report) {
    for (const block of blocks) {
      for (const comparison of selfComparisons(block, scopes)) {
        const name = comparison.left.kind === "column" ? comparison.left.name : undefined;
        const meant = scopeChain(block.outer)
          .flatMap(({ items }) => items)
          .find((item) => name && hasColumn(item, name.key) !== "no");
        report(comparison, {
          message: `both sides are the same ${name?.text}, so this ${comparison.operator.includes("=") ? "holds for every row where it is not null" : "never holds"}`,
          help:
            meant && name
              ? `if the outer row is meant, write ${qualified(meant, name.text)} on one side`
              : "qualify each side with the table that it is meant to read",
        });
      }
    }
  },
});
