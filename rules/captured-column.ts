import { hasColumn } from "../src/analysis/scopes/columns.ts";
import { certainColumn, columnIn } from "../src/analysis/scopes/reads.ts";
import { labelOf, qualified } from "../src/analysis/scopes/scope.ts";
import { withoutCasts } from "../src/syntax/walk.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "captured-column",
  summary: "A subquery selects a column that its table lacks, so the outer row's is taken.",
  level: "error",
  on: "query",
  needs: "schema",
  check({ scopes }, report) {
    for (const { relation } of scopes.memberships) {
      // A column that the schema lacks shows that the schema is stale.
      if (
        relation.uses.some(
          ({ node }) =>
            node.kind === "column" && node.qualifier.length === 0 && columnIn(node, scopes)?.isShown === false,
        )
      )
        continue;
      for (const block of relation.branches) {
        const [inner] = block.items;
        if (block.node.kind !== "select" || !inner) continue;
        for (const expr of block.node.outputs.map((output) => withoutCasts(output.expr))) {
          const column = certainColumn(expr, scopes);
          if (expr.kind !== "column" || expr.qualifier.length > 0 || !column || column.item.block === block) continue;
          // So does one that only the query shows the outer table to have.
          if (hasColumn(column.item, column.name) === "no") continue;
          report(expr, {
            message: `${labelOf(inner)} has no ${expr.name.text}, so this is ${qualified(column.item, expr.name.text)} of the outer row`,
            label: "from the outer row",
            related: column.item.node,
            help: `select a column of ${labelOf(inner)}, and qualify it`,
          });
        }
      }
    }
  },
});
