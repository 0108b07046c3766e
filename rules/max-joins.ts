import * as v from "valibot";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "max-joins",
  summary: "One FROM has more than 10 joins.",
  level: "strict",
  on: "query",
  options: v.strictObject({ max: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)), 10) }),
  check({ blocks }, report, { max }) {
    for (const { items } of blocks) {
      const first = items[max + 1];
      if (first)
        report(first.node, {
          message: `this query has ${items.length - 1} joins, and the most allowed is ${max}`,
          help: "split it into smaller queries",
        });
    }
  },
});
