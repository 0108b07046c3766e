import { defineRule } from "./rule.ts";

export default defineRule({
  id: "unused-suppression",
  summary: "A disable comment silences nothing.",
  level: "strict",
  on: "idleComment",
  check(comment, report) {
    const what = comment.rules.length > 0 ? `no ${comment.rules.join(" or ")} finding` : "no finding";
    report(comment, { message: `this comment silences ${what}, and would hide a future one`, help: "remove it" });
  },
});
