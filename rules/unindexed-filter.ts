import { conjunctsIn, mayHaveAnyCondition, readsOf } from "../src/analysis/scopes/reads.ts";
import { labelOf } from "../src/analysis/scopes/scope.ts";
import { enforcedConstraintsOf } from "../src/catalog/table.ts";
import { isMysql } from "../src/syntax/dialect.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "unindexed-filter",
  summary: "No known index of a filtered table starts with a filtered or joined column.",
  level: "strict",
  on: "query",
  needs: "schema",
  check({ tables, scopes, statement, surroundings }, report) {
    for (const item of statement.role === "policy" ? [] : tables) {
      const { table } = item.source;
      if (!table?.isComplete || table.isView || mayHaveAnyCondition(item.block)) continue;
      const conditions = conjunctsIn(item.block).map((expr) =>
        readsOf(expr, scopes).filter((read) => read.kind === "column"),
      );
      const filter = conditions.find(
        (reads) => reads.length > 0 && reads.every(({ items }) => items.length === 1 && items[0] === item),
      );
      const named = conditions
        .flat()
        .filter(({ items }) => items.includes(item))
        .map(({ name }) => name);
      // InnoDB makes an index for each foreign key.
      const indexes = enforcedConstraintsOf(table).filter(
        ({ kind }) => kind !== "foreign" || isMysql(surroundings.database.dialect),
      );
      const isKnown = named.every((name) => table.columns.some((column) => column.name === name));
      if (!filter || !isKnown || indexes.some(({ columns }) => named.includes(columns[0]))) continue;
      report(item.node, {
        message: `no index of ${labelOf(item)} starts with ${[...new Set(named)].join(" or ")}, so the whole table is read`,
        help: `create an index on ${table.name} (${filter[0]?.name})`,
      });
    }
  },
});
