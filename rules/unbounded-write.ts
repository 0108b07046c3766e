import type { Facts } from "../src/analysis/facts.ts";
import { unboundedWrite, type UnboundedWrite } from "../src/analysis/predicates/unbounded-writes.ts";
import { labelOf } from "../src/analysis/scopes/scope.ts";
import { defineRule, type Problem } from "./rule.ts";

function problemOf({ verb, target, reach }: UnboundedWrite, { surroundings }: Facts): Problem {
  const statement = `this ${verb.toUpperCase()}`;
  const effect = `${verb === "delete" ? "removes" : "changes"} every row of ${labelOf(target)}`;
  if (reach.kind === "undefined")
    return {
      message: `if ${reach.values.join(" and ")} ${reach.values.length > 1 ? "are" : "is"} undefined, the filter is left out and ${statement} ${effect}`,
      related: reach.condition,
      help: "make the value required, or return early without it",
    };
  if (reach.kind === "branch")
    return {
      message: `every condition of ${statement} is optional, and with none it ${effect}`,
      help: "return early if there is no condition",
      // A helper that serves any table leaves the reach to its callers, as a library does.
      isDoubtful: surroundings.isFallback || target.node.name.dynamic,
    };
  return {
    message: `${statement} has no condition, so it ${effect}`,
    help: "add a condition, or WHERE true if every row is meant",
    isDoubtful: reach.kind === "plain",
  };
}

/** The rules of tenancy and sharding then ask for a condition already. */
function lacksKey({ tenantFault, shardedTables }: Facts): boolean {
  return !!tenantFault || shardedTables.some(({ shortfall }) => shortfall);
}

export default defineRule({
  id: "unbounded-write",
  summary: "An UPDATE or DELETE has no condition, or only one that may be left out.",
  level: "warn",
  on: "query",
  check(facts, report) {
    if (facts.surroundings.fileKind !== "other") return;
    for (const block of facts.blocks) {
      const write = unboundedWrite(block, facts);
      if (write && !lacksKey(facts)) report(write.target.node, problemOf(write, facts));
    }
  },
});
