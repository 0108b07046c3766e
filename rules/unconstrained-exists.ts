import * as v from "valibot";
import { isConstrained } from "../src/analysis/exists/exists-gate.ts";
import { looseExists, type LooseExists } from "../src/analysis/exists/exists-tie.ts";
import { isSideQuestion } from "../src/analysis/exists/side-question.ts";
import { isStateGuard } from "../src/analysis/exists/state-guard.ts";
import { impliedPredicate } from "../src/analysis/joins/foreign-keys.ts";
import { addPredicate, bracketOr } from "../src/analysis/repairs.ts";
import { isTable, labelOf, qualified } from "../src/analysis/scopes/scope.ts";
import { spellingsOf } from "../src/catalog/sharding.ts";
import { defineRule, type Problem } from "./rule.ts";

function describe({ block, outer, escape, lostTie }: LooseExists): Problem {
  const row = labelOf(outer[0]);
  const hidden = outer.find(({ name }) => name && block.items.some((item) => item.name?.exact === name.exact));
  const predicate = hidden ? undefined : impliedPredicate(block.items, outer);
  const shared = { label: "not tied to the outer row", related: outer[0].node };
  if (escape) {
    const message = `an OR escapes the condition that ties this EXISTS to ${row}, so its other branch answers for every row`;
    return {
      ...shared,
      message,
      help: "AND binds more tightly than OR: put brackets around the OR",
      repair: bracketOr(escape),
      cause: escape.or,
    };
  }
  if (lostTie && !hidden) {
    const { node, inner } = lostTie;
    const [meant, taken] = [qualified(lostTie.outer, node.name.key), qualified(inner, node.name.key)];
    return {
      ...shared,
      message: `nothing ties this EXISTS to ${row}: ${taken} hides ${meant}, so it gives the same answer for every row`,
      related: node,
      help: `write ${meant} where the outer row is meant`,
    };
  }
  return {
    ...shared,
    message: `nothing ties this EXISTS to ${row}, so it gives the same answer for every row`,
    help: hidden
      ? `the subquery's own ${hidden.name?.text} hides the outer one: remove it or rename it`
      : `add ${predicate ?? `a condition that compares a column of the subquery with one of ${row}`}`,
    repair: addPredicate(predicate, block),
  };
}

export default defineRule({
  id: "unconstrained-exists",
  summary: "An EXISTS that is not tied to the outer row, or lacks a required column.",
  level: "error",
  on: "query",
  options: v.strictObject({ require: v.optional(v.record(v.string(), v.array(v.string())), {}) }),
  check(facts, report, options) {
    const { scopes, rows } = facts;
    const required = new Map(Object.entries(options.require).map(([table, columns]) => [table.toLowerCase(), columns]));
    for (const use of scopes.exists) {
      const keyword = { start: use.node.start, end: use.node.start + "exists".length };
      const loose = looseExists(use, scopes, rows);
      const isDoubtful = !!loose && (isStateGuard(loose, facts) || isSideQuestion(loose, facts));
      if (loose) report(keyword, { ...describe(loose), isDoubtful });
      if (loose && !isDoubtful) continue;
      for (const item of use.relation.branches.flatMap(({ items, isOpen }) => (isOpen ? [] : items.filter(isTable)))) {
        const columns = spellingsOf(item.source.name).flatMap((name) => required.get(name) ?? []);
        const free = columns.filter((name) => !isConstrained({ item, name: name.toLowerCase() }, scopes));
        if (free.length === 0) continue;
        report(keyword, {
          message: `this EXISTS does not constrain ${labelOf(item)}.${free.join(" or ")}, so a row with any value there satisfies it`,
          related: item.node,
          help: `add ${free.map((name) => `${qualified(item, name)} = …`).join(" AND ")}`,
        });
      }
    }
  },
});
