import { defineRule } from "./rule.ts";

export default defineRule({
  id: "parse-error",
  summary: "A query or table definition that is written out whole could not be analysed.",
  level: "warn",
  on: "unread",
  check({ at, reason, isWritten, help }, report) {
    if (isWritten)
      report(at, {
        message: `this statement was not analysed: ${reason}`,
        help: help ?? "correct the SQL, or set its dialect in .sqllintrc",
      });
  },
});
