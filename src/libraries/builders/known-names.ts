import type { Catalog } from "../../catalog/catalog.ts";
import type { Table } from "../../catalog/table.ts";
import { memo } from "../../source/memo.ts";

const NAMES = new WeakMap<Catalog, ReadonlySet<string>>();

function namesOf({ name, columns, distribution }: Table): string[] {
  return [name, distribution?.column ?? name, ...columns.map((column) => column.name)];
}

/** Every table and column, in lower case. They show whether a client sends `orgId` as `org_id`. */
export function namesIn(catalog: Catalog): ReadonlySet<string> {
  return memo(
    NAMES,
    catalog,
    () =>
      new Set(
        catalog
          .all()
          .flatMap(namesOf)
          .map((name) => name.toLowerCase()),
      ),
  );
}
