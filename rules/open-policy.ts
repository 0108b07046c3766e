import { whatIsAllowed, whoHas } from "../src/analysis/tenancy/client-access.ts";
import { openPolicyAfter } from "../src/analysis/tenancy/row-security.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "open-policy",
  summary: "A policy lets clients change or delete every row.",
  level: "warn",
  on: "aftermath",
  check(aftermath, report) {
    const open = openPolicyAfter(aftermath);
    if (!open) return;
    const { table, policy, access } = open;
    const mayLackRole = policy.roles.includes("public") && policy.using === "true";
    report(aftermath, {
      message: `the policy "${policy.name}" lets ${whoHas(access)} ${whatIsAllowed(access)} every row of ${table.name}`,
      help: mayLackRole
        ? "say in USING whose rows they are, or name with TO the role that it is meant for"
        : "say in USING whose rows they are",
    });
  },
});
