import { nullableMembers, type NullSource } from "../src/analysis/predicates/nullability.ts";
import { leaveOutNulls } from "../src/analysis/repairs.ts";
import { labelOf, spelled } from "../src/analysis/scopes/scope.ts";
import { defineRule } from "./rule.ts";

function describe(source: NullSource): string {
  if (source.kind === "literal") return "the subquery selects NULL";
  const { item, name } = source.column;
  const column = `${labelOf(item)}.${spelled(item, name)}`;
  return source.kind === "schema" ? `${column} may be null` : `an outer join may leave ${column} null`;
}

export default defineRule({
  id: "nullable-not-in",
  summary: "NOT IN over a subquery that may give null, which makes it true for no row.",
  level: "warn",
  on: "query",
  check({ scopes }, report) {
    for (const { node, isNegated } of scopes.tests) {
      const branches = node.kind === "in" && isNegated ? nullableMembers(node, scopes) : [];
      const [first] = branches;
      if (!first) continue;
      report(node, {
        message: `${describe(first.source)}, and one null makes this NOT IN true for no row`,
        help: "leave the nulls out of the subquery with IS NOT NULL, or use NOT EXISTS",
        related: first.output,
        repair: leaveOutNulls(branches),
      });
    }
  },
});
