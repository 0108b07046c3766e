import type { Facts } from "../analysis/facts.ts";
import { spelled, tableOf, type Item } from "../analysis/scopes/scope.ts";
import { pathToKey } from "../analysis/tenancy/advice.ts";
import type { Cover } from "../analysis/tenancy/reach.ts";
import type { Tenure } from "../analysis/tenancy/tenant-table.ts";
import type { OwnedUse, Verdict } from "../analysis/tenancy/verdicts.ts";
import type { Span } from "../syntax/ast.ts";

export type TenantStatus = "scoped" | "lookup" | "unscoped" | "global" | "unchecked" | "exempt";

export interface ExplainedTenancy {
  readonly status: TenantStatus;
  readonly why: string;
}

export type Quote = (span: Span) => string;

const STATUS: Readonly<Record<Verdict["kind"], TenantStatus>> = {
  scoped: "scoped",
  inserted: "scoped",
  lookup: "lookup",
  upsert: "lookup",
  open: "unscoped",
  chosen: "unscoped",
};

const NOT_OWNED: Readonly<Record<Exclude<Tenure, "owned">, ExplainedTenancy>> = {
  global: { status: "global", why: "it belongs to no tenant" },
  unknown: { status: "unchecked", why: "the schema does not show whose it is" },
  opaque: { status: "unchecked", why: "it may hold only the tenant's rows" },
};

function listed(item: Item, columns: readonly string[]): string {
  return columns.map((column) => spelled(item, column)).join(" and ");
}

function whyScoped(item: Item, { by, columns, binding }: Cover, quote: Quote): string {
  const values = [...new Set(binding.values.map(quote))].slice(0, 3).join(", ");
  const isChecked = binding.values.some(({ kind }) => kind === "param" || kind === "hole");
  switch (by) {
    case "row-security":
      return `row-level security ${tableOf(item)?.security?.isEnabled ? "is" : "may be"} on`;
    case "unknown-text":
      return "unknown text may filter it";
    case "every-branch":
      return "each branch of the OR scopes it";
    case "key":
      return values ? `${listed(item, columns)} is bound by ${values}` : `the view shows ${listed(item, columns)}`;
    case "handle":
      return `${listed(item, columns)} is tied to ${values}, which ${isChecked ? "was checked" : "is scoped"}`;
  }
}

function whyOf({ table: { item, ownership }, verdict }: OwnedUse, quote: Quote): string {
  switch (verdict.kind) {
    case "scoped":
      return whyScoped(item, verdict.cover, quote);
    case "inserted":
      return "it only gets new rows";
    case "lookup":
    case "upsert":
      return `it is picked by ${listed(item, verdict.columns) || "ids"} alone`;
    case "chosen":
      return `${quote(verdict.value)} comes from the request`;
    case "open":
      return ownership?.keyAtEnd === undefined
        ? `${listed(item, verdict.shortfall.columns)} is not bound`
        : `nothing follows ${pathToKey(ownership.path, ownership.keyAtEnd)}`;
  }
}

/** Undefined for what is no table, and where no tenant key is set. */
export function tenancyOfItem(item: Item, { tenancy }: Facts, quote: Quote): ExplainedTenancy | undefined {
  const use = tenancy.uses.find(({ table }) => table.item === item);
  if (use) return { status: STATUS[use.verdict.kind], why: whyOf(use, quote) };
  const tenure = tenancy.tables.get(item)?.tenure;
  return tenure && tenure !== "owned" ? NOT_OWNED[tenure] : undefined;
}

export function tenancyOfStatement({ surroundings, mustBeScoped, tenancy }: Facts): TenantStatus | undefined {
  if (!surroundings.database.owners) return undefined;
  if (!mustBeScoped) return "exempt";
  if (tenancy.fault) return STATUS[tenancy.fault.verdict.kind];
  if (tenancy.uses.length > 0) return "scoped";
  return [...tenancy.tables.values()].every(({ tenure }) => tenure === "global") ? "global" : "unchecked";
}
