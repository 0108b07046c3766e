import type { Facts } from "../src/analysis/facts.ts";
import { impliedPredicate } from "../src/analysis/joins/foreign-keys.ts";
import { wrongJoins, type WrongJoin } from "../src/analysis/joins/wrong-joins.ts";
import { conjunctsIn } from "../src/analysis/scopes/reads.ts";
import { labelOf, qualified } from "../src/analysis/scopes/scope.ts";
import { defineRule, type Problem } from "./rule.ts";

function describeUnrelated({ pair, homes, isOnlyLink }: WrongJoin & { kind: "unrelated" }): Problem {
  const [a, b] = pair.sides;
  const { written } = pair;
  const meant = written && isOnlyLink ? impliedPredicate([a.item], [b.item]) : undefined;
  return {
    message: `${qualified(a.item, a.name)} is a key of ${homes[0].table.name} and ${qualified(b.item, b.name)} is a key of ${homes[1].table.name}, so they match only by chance`,
    help: meant
      ? `write ${meant}`
      : "compare columns that lead to one table, or declare in the rc's references that these do",
    repair:
      written && meant
        ? { title: `Write ${meant}`, replacements: [{ start: written.start, end: written.end, rewrite: () => meant }] }
        : undefined,
  };
}

function describePartial({ pair, target, missing }: WrongJoin & { kind: "partial" }, { blocks }: Facts): Problem {
  const rest = missing.map((sides) => sides.map(({ item, name }) => qualified(item, name)).join(" = ")).join(" AND ");
  const conjunct = blocks.flatMap(conjunctsIn).find((each) => each === pair.written);
  return {
    message: `this is only a part of the foreign key to ${labelOf(target)}, so it also matches rows that the key does not refer to`,
    related: target.node,
    help: `add ${rest}`,
    repair: conjunct && {
      title: `Add ${rest}`,
      insertions: [{ at: conjunct.end, side: "after", text: ` AND ${rest}` }],
    },
  };
}

/** A dump, and a migration's own statements, ran against an older schema than the one that is known. */
function ranLongAgo({ statement, surroundings }: Facts): boolean {
  if (surroundings.fileKind === "dump") return true;
  return surroundings.fileKind === "migration" && statement.role === "statement" && !statement.routine?.isStored;
}

export default defineRule({
  id: "wrong-join",
  summary: "A join equates keys of different tables, or only a part of a foreign key.",
  level: "warn",
  on: "query",
  needs: "schema",
  check(facts, report) {
    for (const found of wrongJoins(facts)) {
      const problem = found.kind === "unrelated" ? describeUnrelated(found) : describePartial(found, facts);
      report(found.pair.at, { ...problem, isDoubtful: ranLongAgo(facts) });
    }
  },
});
