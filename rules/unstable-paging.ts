import { unstablePages } from "../src/analysis/paging.ts";
import { addOrder } from "../src/analysis/repairs.ts";
import { defineRule } from "./rule.ts";

const FAULTS = {
  "no-order": "OFFSET has no ORDER BY",
  ties: "rows can tie in this ORDER BY",
};

export default defineRule({
  id: "unstable-paging",
  summary: "OFFSET pages through rows that have no fixed order.",
  level: "warn",
  on: "query",
  check(facts, report) {
    if (facts.surroundings.fileKind === "test") return;
    for (const { offset, fault, query, tiebreak, isDoubtful } of unstablePages(facts))
      report(offset, {
        message: `${FAULTS[fault]}, so pages can repeat some rows and miss others`,
        help: `${fault === "ties" ? "end the order with" : "order by"} ${tiebreak ?? "a unique key"}`,
        repair: tiebreak === undefined ? undefined : addOrder(tiebreak, query),
        isDoubtful,
      });
  },
});
