import type { Catalog } from "../../catalog/catalog.ts";
import { columnOf, foreignKeysOf, indexesOf, type Table } from "../../catalog/table.ts";
import { namesakesOf } from "../../catalog/tenancy.ts";
import { groupedBy } from "../../source/group-by.ts";
import { memo } from "../../source/memo.ts";

/** A column that holds the id of a row in another table. */
export interface Link {
  readonly from: Table;
  readonly column: string;
  readonly to: Table;
  readonly isRequired: boolean;
  /** False where only the column's name shows it. */
  readonly isForeignKey: boolean;
}

export function isUniqueIn(table: Table, columns: readonly string[]): boolean {
  return indexesOf(table).some(
    (index) => index.kind !== "index" && index.columns.every((column) => columns.includes(column)),
  );
}

export function bareName(name: string): string {
  return name.replaceAll("_", "");
}

/** Where each column of a schema leads. Many schemas declare only some of their foreign keys, or none. */
export class Links {
  readonly all: readonly Link[];
  private readonly byTable: ReadonlyMap<Table, Link[]>;

  constructor(tables: readonly Table[], catalog: Catalog) {
    const declared = tables.flatMap((table) => declaredIn(table, catalog));
    const byColumn = groupedBy(declared, ({ column }) => bareName(column));
    const byName = new Map(tables.map((table) => [bareName(table.name), table]));
    const targets = new Map<string, Table | undefined>();
    const targetOf = (column: string): Table | undefined =>
      memo(targets, column, () => commonestTarget(byColumn.get(bareName(column))) ?? namesakeOf(column, byName));
    const implied = tables.flatMap((from) =>
      from.columns.flatMap(({ name: column, isNotNull = false }) => {
        const isDeclared = byColumn.get(bareName(column))?.some((link) => link.from === from);
        const to = isDeclared ? undefined : targetOf(column);
        return to ? { from, column, to, isRequired: isNotNull, isForeignKey: false } : [];
      }),
    );
    this.all = [...declared, ...implied].filter(({ from, to }) => from !== to);
    this.byTable = groupedBy(this.all, ({ from }) => from);
  }

  from(table: Table): readonly Link[] {
    return this.byTable.get(table) ?? [];
  }
}

/** A column called `id` says nothing of what it refers to, so it is no link. */
function declaredIn(from: Table, catalog: Catalog): Link[] {
  return foreignKeysOf(from).flatMap(({ columns, table, references }) => {
    // In `(tenant_id, user_id) REFERENCES users (tenant_id, id)`, tenant_id is only carried along.
    const own =
      columns.length === 1 ? columns : columns.filter((each, index) => isOwnPart(each, references[index], table.name));
    const [column, other] = own;
    const to = catalog.find(table);
    if (!to || column === undefined || column === "id" || other !== undefined) return [];
    return { from, column, to, isRequired: !!columnOf(from, column)?.isNotNull, isForeignKey: true };
  });
}

function isOwnPart(column: string, reference: string | undefined, target: string): boolean {
  return reference === undefined || reference === column ? namesakesOf(column).includes(target) : true;
}

function commonestTarget(links: readonly Link[] = []): Table | undefined {
  const [commonest] = [...groupedBy(links, ({ to }) => to)].sort(([, a], [, b]) => b.length - a.length);
  return commonest?.[0];
}

function namesakeOf(column: string, tables: ReadonlyMap<string, Table>): Table | undefined {
  return namesakesOf(bareName(column))
    .map((name) => tables.get(name))
    .find((table) => table);
}
