import type { ChalkInstance } from "chalk";
import type { OwnedTable, Scope, TenancyStatus } from "../project/status.ts";
import { groupedBy } from "../source/group-by.ts";
import { printable, printableJson } from "./printable.ts";
import { count, listed } from "./report.ts";

const SHOWN = 8;

function schemaLines({ sources, tables, views, models }: Scope["schema"]): string[] {
  const others = [views > 0 && count(views, "view"), models > 0 && count(models, "model")].filter(Boolean);
  return sources.length === 0 ? ["none"] : [`${[count(tables, "table"), ...others].join(", ")}, from`, ...sources];
}

function tableLines(names: readonly string[], most = SHOWN): string[] {
  return names.length > 0 ? [`${count(names.length, "table")}: ${listed(names, most)}`] : [];
}

function wayToTenant({ keys, through }: OwnedTable): string {
  return keys.length > 0 ? `by ${keys.join(" or ")}` : `through ${through.join(" → ")}`;
}

function tenancyRows({ keys, exempt, owned, secured, global, unowned }: TenancyStatus): Record<string, string[]> {
  if (exempt) return { tenancy: [`${keys.join(", ")}; these files are exempt`] };
  const ways = [...groupedBy(owned, wayToTenant)].sort(
    ([, [a]], [, [b]]) => (a?.through.length ?? 0) - (b?.through.length ?? 0),
  );
  return {
    tenancy: [keys.join(", ")],
    owned: ways.map(([way, tables]) => `${way}, ${tableLines(tables.map(({ table }) => table)).join()}`),
    secured: tableLines(secured),
    global: tableLines(global),
    // These go unchecked, so the list is never cut short.
    unowned: tableLines(unowned, Infinity),
  };
}

function describe(scope: Scope, colors: ChalkInstance): string {
  const { config, dialect, dialectFrom, files, folders, schema, sharded, tenancy, libraries } = scope;
  const rows = {
    config: [config ?? "none"],
    dialect: [dialect ? `${dialect}, from ${dialectFrom}` : "inferred for each file"],
    schema: schemaLines(schema),
    incomplete: tableLines(schema.incomplete),
    sharded: tableLines(sharded),
    ...(tenancy && tenancyRows(tenancy)),
    libraries: libraries.length > 0 ? [libraries.join(", ")] : [],
    "left out": schema.leftOut.map(({ path, why }) => `${path}: ${why}`),
  };
  const lines = Object.entries(rows).flatMap(([title, values]) =>
    values.map((value, index) => `  ${colors.dim((index === 0 ? title : "").padEnd(10))}  ${printable(value)}\n`),
  );
  return `${colors.bold(printable(`${count(files, "file")} in ${listed(folders, SHOWN)}`))}\n${lines.join("")}`;
}

export const STATUS_FORMATS = {
  stylish: (scopes: readonly Scope[], colors: ChalkInstance): string =>
    scopes.map((scope) => describe(scope, colors)).join("\n") || "There is no file to lint.\n",
  json: (scopes: readonly Scope[]): string => printableJson({ version: 1, scopes }),
};
