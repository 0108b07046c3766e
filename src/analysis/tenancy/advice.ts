import { columnOf, type Table } from "../../catalog/table.ts";
import type { ParentLink } from "../../catalog/tenancy.ts";
import { labelOf, qualified } from "../scopes/scope.ts";
import type { TenantTable } from "./tenant-table.ts";

function columnsOf(table: Table, columns: readonly string[]): string {
  const names = columns.map((column) => columnOf(table, column)?.spelling ?? column);
  return `${table.name}.${names.length === 1 ? names.join() : `(${names.join(", ")})`}`;
}

/** As in `xrays.visit_id → visits.clinic_id`. */
export function pathToKey(path: readonly ParentLink[], key: string): string {
  const last = path.at(-1);
  const steps = path.map(({ child, columns }) => columnsOf(child, columns));
  return [...steps, ...(last ? [columnsOf(last.parent, [key])] : [])].join(" → ");
}

/** How to scope a use. */
export function adviceOn({ item, ownership }: TenantTable): string {
  const { keys = [], path = [], keyAtEnd = "" } = ownership ?? {};
  const [key] = keys;
  if (key !== undefined) return `add ${qualified(item, key)} = …`;
  return `${labelOf(item)} belongs to a tenant by ${pathToKey(path, keyAtEnd)}: join that way, and filter there`;
}
