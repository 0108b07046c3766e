import { nullComparisonsIn, type NullComparison } from "../src/analysis/predicates/null-comparisons.ts";
import { testForNull } from "../src/analysis/repairs.ts";
import { defineRule, type Problem } from "./rule.ts";

const NULL_TESTS: Readonly<Record<string, string>> = { "=": "IS NULL", "<>": "IS NOT NULL" };

function describe(found: NullComparison): Problem {
  switch (found.kind) {
    case "comparison":
      return {
        message: "a comparison with NULL is never true, whatever the other side holds",
        help: `test for null with ${NULL_TESTS[found.node.operator] ?? "IS NULL or IS NOT NULL"}`,
        repair: testForNull(found.node),
        isDoubtful: found.isCovered,
      };
    case "not in":
      return {
        message: "NOT IN is never true where its list holds NULL",
        help: "take NULL out of the list: NOT IN leaves out null values anyway",
      };
    case "in":
      return {
        message: "the NULL in this list matches nothing, not even a null",
        help: "take it out, and add OR … IS NULL if nulls should match",
        isDoubtful: true,
      };
    case "when":
      return {
        message: "WHEN NULL never matches, since CASE compares with =",
        help: "write CASE WHEN … IS NULL",
      };
  }
}

export default defineRule({
  id: "null-comparison",
  summary: "A comparison with NULL, which is never true.",
  level: "warn",
  on: "query",
  check({ scopes, surroundings }, report) {
    for (const test of scopes.tests) {
      for (const found of nullComparisonsIn(test, surroundings.database.dialect)) {
        const problem = describe(found);
        // As in `= ${id ?? "NULL"}`, where the value may never be missing.
        const isFallback = surroundings.isSpliced?.({ start: found.literal.start - 1, end: found.literal.end });
        report(found.node, { ...problem, isDoubtful: problem.isDoubtful || isFallback });
      }
    }
  },
});
