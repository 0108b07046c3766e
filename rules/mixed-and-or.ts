import type { Facts } from "../src/analysis/facts.ts";
import { isBare } from "../src/analysis/predicates/links.ts";
import { mixedJunction } from "../src/analysis/predicates/mixed-junctions.ts";
import { bracketOr } from "../src/analysis/repairs.ts";
import { defineRule } from "./rule.ts";

/** A migration's own look at the data, which changes no row and is not stored to run again. */
function isOneOffRead({ statement, surroundings, blocks }: Facts): boolean {
  const isKept = statement.role !== "statement" || !!statement.routine?.isStored || statement.changes.length > 0;
  return surroundings.fileKind === "migration" && !isKept && blocks.every(({ targets }) => targets.length === 0);
}

export default defineRule({
  id: "mixed-and-or",
  summary: "An AND applies to only one of two alternatives, for lack of brackets.",
  level: "warn",
  on: "query",
  check(facts, report) {
    const { scopes } = facts;
    for (const { node } of scopes.tests) {
      const mixed = node.kind === "or" ? mixedJunction(node, scopes) : undefined;
      if (!mixed) continue;
      const { or, outer, kept, isGuess } = mixed;
      report(outer, {
        message: "AND binds more tightly than OR, so a row that passes this test skips the conditions joined with AND",
        help: "put brackets around the OR, or around the AND if this is meant",
        label: "enough by itself",
        related: kept,
        cause: or,
        repair: or.operands.filter(isBare).length === 1 ? bracketOr(mixed) : undefined,
        isDoubtful: isGuess || isOneOffRead(facts),
      });
    }
  },
});
