import { whatIsAllowed, whoHas } from "../src/analysis/tenancy/client-access.ts";
import { openTableAfter } from "../src/analysis/tenancy/row-security.ts";
import { securityOf } from "../src/catalog/security.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "missing-row-security",
  summary: "A table that Supabase's clients can reach ends without row-level security.",
  level: "warn",
  on: "aftermath",
  check(aftermath, report) {
    const open = openTableAfter(aftermath);
    if (!open) return;
    const { table, access } = open;
    const hasPolicies = securityOf(table).policies.length > 0;
    report(aftermath, {
      message: `${table.name} ends without row-level security, so ${whoHas(access)} can ${whatIsAllowed(access)} its rows`,
      help: hasPolicies
        ? "its policies do nothing until you ENABLE ROW LEVEL SECURITY on it"
        : "ENABLE ROW LEVEL SECURITY on it and add policies, or REVOKE ALL on it from anon and authenticated",
      // PostgREST does not list partitions, and clients go through the parent.
      isDoubtful: table.isPartition,
    });
  },
});
