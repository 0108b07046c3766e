import { nullifiedJoins, type NullifiedJoin } from "../src/analysis/joins/nullified-joins.ts";
import { labelOf } from "../src/analysis/scopes/scope.ts";
import { defineRule, type Problem } from "./rule.ts";

function describe({ join, optional, isInJoin }: NullifiedJoin): Problem {
  const { type } = join.node;
  const oneSided = join.right.includes(optional) ? "RIGHT JOIN" : "LEFT JOIN";
  const remains = type === "full" ? `a ${oneSided}` : "an inner join";
  const move = type === "full" ? "allow for the nulls with OR … IS NULL" : "move it into the ON";
  return {
    message: `this drops every row with no match in ${labelOf(optional)}, so the ${type.toUpperCase()} JOIN acts as ${remains}`,
    related: optional.node,
    help: `to keep those rows, ${isInJoin ? "make this a LEFT JOIN too" : move}; otherwise write ${remains}`,
  };
}

export default defineRule({
  id: "nullified-outer-join",
  summary: "A later condition turns an outer join into an inner one.",
  level: "strict",
  on: "query",
  check({ blocks, scopes, surroundings }, report) {
    for (const found of blocks.flatMap((block) => nullifiedJoins(block, scopes))) {
      if (surroundings.isJudged?.(found.optional.node) === false) continue;
      // Where a filter is optional, the statement's other texts need the outer join.
      report(found.test, { ...describe(found), isDoubtful: surroundings.isOptional?.(found.test) });
    }
  },
});
