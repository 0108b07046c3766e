import { labelOf, qualified, spelled } from "../src/analysis/scopes/scope.ts";
import { adviceOn } from "../src/analysis/tenancy/advice.ts";
import { defineRule } from "./rule.ts";

export default defineRule({
  id: "unscoped-lookup",
  summary: "Rows are picked by an id that nothing is seen to tie to the caller's tenant.",
  level: "warn",
  on: "query",
  needs: "tenancy",
  series: "tenancy",
  check({ tenantFault }, report) {
    if (!tenantFault) return;
    const { table, verdict } = tenantFault;
    if (verdict.kind !== "lookup" && verdict.kind !== "upsert") return;
    const { item, ownership } = table;
    const columns = verdict.columns.map((column) => spelled(item, column)).join(" and ") || "ids";
    if (verdict.kind === "lookup")
      return report(item.node, {
        message: `${labelOf(item)} is picked by ${columns} alone, so the rows may be another tenant's`,
        help: adviceOn(table),
        related: verdict.at,
      });
    const [key] = ownership?.keys ?? [];
    report(item.node, {
      message: `the upsert finds its row of ${labelOf(item)} by ${columns} alone, so it may change another tenant's`,
      help: key
        ? `put ${spelled(item, key)} in the conflict's key, or update only where ${qualified(item, key)} is the caller's`
        : "look the row or its parent up with the tenant's key first",
    });
  },
});
