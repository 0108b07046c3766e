import { mayBeSecured } from "../../catalog/security.ts";
import { columnOf, foreignKeysOf, type Table } from "../../catalog/table.ts";
import { namesakesOf, type Owners, type Ownership, type ParentLink } from "../../catalog/tenancy.ts";
import { memo } from "../../source/memo.ts";
import type { Database } from "../database.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import type { TableItem } from "../scopes/scope.ts";

/**
 * `unknown` is a table that the schema lacks: it is not judged, and a filter on its key counts. `opaque` is one that may
 * well hold only the caller's rows: a view without a key, a temporary table, or one whose name is made at run time.
 */
export type Tenure = "owned" | "global" | "unknown" | "opaque";

function tenureOf({ node, source }: TableItem, owners: Owners): Tenure {
  const { table, name } = source;
  if (owners.isGlobal(table ?? name)) return "global";
  if (node.name.dynamic || table?.isView || table?.isTemporary) return "opaque";
  return table?.isComplete ? "global" : "unknown";
}

/** A use of a table, with the columns by which a tenant's rows can be told. */
export class TenantTable {
  readonly item: TableItem;
  readonly tenure: Tenure;
  readonly ownership: Ownership | undefined;
  /** The columns that name the tenant, and those that may where the definition is not whole. */
  readonly keys: readonly string[];
  readonly uniqueKeys: readonly (readonly string[])[];
  /** Its foreign keys to owned tables. */
  readonly parents: readonly ParentLink[];
  private readonly owners: Owners;
  private readonly database: Database;
  private readonly table: Table | undefined;
  private readonly pointers = new Map<string, boolean>();

  constructor(item: TableItem, owners: Owners, database: Database, rows: RowCounts) {
    const { table, name } = item.source;
    this.item = item;
    this.owners = owners;
    this.database = database;
    this.table = table;
    this.ownership = item.node.name.dynamic ? undefined : owners.of(name);
    this.tenure = this.ownership ? "owned" : tenureOf(item, owners);
    const unseen = table?.isComplete || this.tenure === "global" ? [] : owners.settings.keys;
    this.keys = [...new Set([...(this.ownership?.keys ?? []), ...unseen])];
    this.uniqueKeys = rows.uniqueKeys(item);
    const links = table && this.tenure !== "global" ? foreignKeysOf(table).map((key) => owners.linkOf(table, key)) : [];
    this.parents = links.filter((link): link is ParentLink => !!link && !!owners.of(link.parent));
  }

  /** Whether row-level security is on for it, or may be. */
  get isSecured(): boolean {
    return this.tenure !== "global" && this.owners.settings.rowSecurity && !!this.table && mayBeSecured(this.table);
  }

  /** The lists of columns whose values lead to one tenant, without naming it. `isHandle` knows of further single ones. */
  get handles(): (readonly string[])[] {
    return [...this.uniqueKeys, ...this.parents.map(({ columns }) => columns)];
  }

  /** Whether a value of this one column leads to one tenant. */
  isHandle(column: string): boolean {
    return this.uniqueKeys.some((key) => key.length === 1 && key[0] === column) || this.holdsOwnedId(column);
  }

  /** Whether the column holds the id of an owned row: by a foreign key, or else by its name. */
  holdsOwnedId(column: string): boolean {
    return this.mayHoldParent(column) && memo(this.pointers, column, () => this.findsOwnedId(column));
  }

  /** A table that no foreign key makes owned may still link owned rows, by a required column that lacks one. */
  mayHoldParent(column: string): boolean {
    const { table, tenure, uniqueKeys } = this;
    if (tenure !== "global") return true;
    if (!table || this.owners.isGlobal(table) || !columnOf(table, column)?.isNotNull) return false;
    return !isInForeignKey(table, column) && !uniqueKeys.some((key) => key.join() === column);
  }

  private findsOwnedId(column: string): boolean {
    const definition = this.table && columnOf(this.table, column);
    if (this.table && isInForeignKey(this.table, column))
      return this.parents.some((link) => identifiesParent(link, column));
    if (column === "id") return !definition || isGenerated(this.table, column);
    const namesakes = namesakesOf(column).map((name) => ({ schema: undefined, name }));
    if (namesakes.length === 0 || namesakes.some((name) => this.owners.isGlobal(name))) return false;
    const namesake = namesakes.find((name) => this.database.catalog.find(name));
    return namesake ? !!this.owners.of(namesake) : !!definition?.isUuid || !this.isUniqueWithinTenant(column);
  }

  /** As an `external_id` is, which each tenant chooses for itself. */
  private isUniqueWithinTenant(column: string): boolean {
    const isOfTenant = (each: string): boolean => each === column || this.keys.includes(each);
    return this.uniqueKeys.some((key) => key.length > 1 && key.includes(column) && key.every(isOfTenant));
  }
}

function isInForeignKey(table: Table, column: string): boolean {
  return foreignKeysOf(table).some(({ columns }) => columns.includes(column));
}

/** An id that the database or a UUID generator makes is unique across tenants, whatever key it is a part of. */
function isGenerated(table: Table | undefined, column: string): boolean {
  const definition = table && columnOf(table, column);
  return !!definition && (definition.isUuid || (definition.hasDefault && column.endsWith("id")));
}

function identifiesParent({ columns, parent, references }: ParentLink, column: string): boolean {
  const referred = references[columns.indexOf(column)];
  return referred !== undefined && (columns.length === 1 || isGenerated(parent, referred));
}
