import * as v from "valibot";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "large-offset",
  summary: "An OFFSET is above 1,000.",
  level: "strict",
  on: "query",
  options: v.strictObject({ max: v.optional(v.pipe(v.number(), v.integer(), v.minValue(0)), 1000) }),
  check({ scopes }, report, { max }) {
    for (const query of scopes.relations.keys()) {
      const offset = "offset" in query ? query.offset : undefined;
      if (offset?.kind !== "literal" || !(Number(offset.value.replaceAll("_", "")) > max)) continue;
      report(offset, {
        message: `the database reads and throws away ${offset.value} rows before it returns one`,
        help: "page by key: WHERE id > the last id seen",
      });
    }
  },
});
