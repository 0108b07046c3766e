import type { Shortfall } from "../src/analysis/coverage/shortfall.ts";
import { wordsFor } from "../src/analysis/coverage/wording.ts";
import { bracketOr } from "../src/analysis/repairs.ts";
import { labelOf, qualified } from "../src/analysis/scopes/scope.ts";
import { adviceOn } from "../src/analysis/tenancy/advice.ts";
import type { TenantTable } from "../src/analysis/tenancy/tenant-table.ts";
import type { Verdict } from "../src/analysis/tenancy/verdicts.ts";
import { defineRule, type Problem } from "./rule.ts";

function openProblem(table: TenantTable, shortfall: Shortfall): Problem {
  const { item } = table;
  const { cause, columns, at, escape } = shortfall;
  const { fault, help } =
    columns.length > 0
      ? wordsFor(item, shortfall)
      : { fault: `nothing ties ${labelOf(item)} to a tenant`, help: adviceOn(table) };
  const isInserted = cause === "not-inserted" || cause === "default";
  const verb = item.block.targets.includes(item) ? "change" : "read";
  return {
    message: `${fault}, ${isInserted ? "so the row has no tenant" : `so this can ${verb} any tenant's rows`}`,
    help,
    related: at,
    repair: escape && bracketOr(escape),
    cause: escape?.or,
  };
}

function chosenProblem(table: TenantTable, { as, column, value }: Verdict & { kind: "chosen" }): Problem {
  const { item } = table;
  const source = `${qualified(item, column)} comes from the request`;
  return as === "row"
    ? { message: `${source}, and nothing ties the row to the caller's tenant`, help: adviceOn(table), related: value }
    : {
        message: `${source}, and nothing checks that the row it names is of the caller's tenant`,
        help: "look that row up with the tenant's key first",
        related: value,
      };
}

export default defineRule({
  id: "missing-tenant-filter",
  summary: "A query can reach any tenant's rows, or a row that the client picks.",
  level: "error",
  on: "query",
  needs: "tenancy",
  series: "tenancy",
  check({ tenantFault, surroundings }, report) {
    if (!tenantFault) return;
    const { table, verdict } = tenantFault;
    if (verdict.kind === "open")
      report(table.item.node, { ...openProblem(table, verdict.shortfall), isDoubtful: surroundings.isFallback });
    if (verdict.kind === "chosen") report(table.item.node, chosenProblem(table, verdict));
  },
});
