import { defineRule } from "./rule.ts";

export default defineRule({
  id: "skipped-sql",
  summary: "Embedded or dynamic SQL could not be analysed.",
  level: "strict",
  on: "unread",
  check({ at, reason, isWritten }, report) {
    if (!isWritten)
      report(at, {
        message: `this statement was not analysed: ${reason}`,
        help: "keep the tables and joins in one literal, with values as parameters",
      });
  },
});
