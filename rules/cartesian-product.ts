import { impliedPredicate } from "../src/analysis/joins/foreign-keys.ts";
import { strayGroups, type StrayGroup } from "../src/analysis/joins/join-graph.ts";
import { isLikelyMeant } from "../src/analysis/joins/meant-pairings.ts";
import { addPredicate, bracketOr } from "../src/analysis/repairs.ts";
import { labelsOf } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

function describe({ items, rest, cause, escape }: StrayGroup): string {
  const [stray, other] = labelsOf(items[0], rest[0]);
  if (escape)
    return `an OR escapes the join of ${stray} to ${other}, so its other branch pairs every row with every row`;
  switch (cause) {
    case "no-condition":
      return `nothing joins ${stray} to ${other}, so every row of one is paired with every row of the other`;
    case "shard-key-only":
      return `only the shard key joins ${stray} to ${other}, so all the rows with one key are paired with each other`;
    case "too-few-conditions":
      return `there are too few conditions to join all these tables, so ${stray} or another is paired with every row`;
  }
}

export default defineRule({
  id: "cartesian-product",
  summary: "FROM items that no predicate connects.",
  level: "error",
  on: "query",
  check(facts, report) {
    const { blocks, scopes, rows } = facts;
    for (const group of blocks.flatMap((block) => strayGroups(block, scopes, rows))) {
      const { block, items, rest, escape } = group;
      const predicate = impliedPredicate(items, rest);
      const otherwise = block.node.kind === "select" ? ", or write CROSS JOIN if this is meant" : "";
      report(items[0].node, {
        message: describe(group),
        isDoubtful: isLikelyMeant(group, facts),
        label: "not joined",
        related: rest[0].node,
        cause: escape?.or,
        help: escape
          ? "AND binds more tightly than OR: put brackets around the OR"
          : `add ${predicate ?? "a condition that reads both"}${otherwise}`,
        repair: escape ? bracketOr(escape) : addPredicate(predicate, block, items[0]),
      });
    }
  },
});
