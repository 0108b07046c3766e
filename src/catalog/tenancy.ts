import type { ForeignKey, TableName } from "../syntax/ddl/changes.ts";
import type { Catalog } from "./catalog.ts";
import { isSystemTable, spellingsOf } from "./sharding.ts";
import { columnOf, foreignKeysOf, referencedBy, type Table } from "./table.ts";

export interface TenancySettings {
  readonly keys: readonly string[];
  /** The keys as they were written, by their names in lower case. */
  readonly spellings: ReadonlyMap<string, string>;
  readonly global: ReadonlySet<string>;
  /** The file is one of those that may span tenants. */
  readonly isExempt: boolean;
  /** False where the application's role bypasses row-level security. */
  readonly rowSecurity: boolean;
}

/** A foreign key, with both of its tables and the columns that it refers to. */
export interface ParentLink {
  readonly child: Table;
  readonly columns: readonly string[];
  readonly parent: Table;
  readonly references: readonly string[];
}

/** How a table's rows belong to tenants. */
export interface Ownership {
  /** The columns of which any one names the tenant. Empty if it is owned only through a parent. */
  readonly keys: readonly string[];
  /** Where its rows are the tenants themselves, the one of `keys` that other tables refer to. */
  readonly tenantId: string | undefined;
  /** Where it has no key, the shortest way to a table that has one. */
  readonly path: readonly ParentLink[];
  /** The key that `path` leads to. */
  readonly keyAtEnd?: string;
}

const WORD_IN_ID = /(^|_|is|has|un|in|pre)(paid|valid|void|grid|bid|hybrid|android|fluid|liquid|solid)$/;

/** The tables that a column may be named after: `orders` and `parent_orders`, among others, for `parent_order_id`. */
export function namesakesOf(column: string): string[] {
  if (WORD_IN_ID.test(column)) return [];
  const words = /^(.+?)_?(?:uu|gu)?id$/.exec(column)?.[1]?.split("_") ?? [];
  const stems = words.map((_, index) => words.slice(index).join("_"));
  return stems.flatMap((stem) => [stem, `${stem}s`, `${stem}es`, stem.replace(/y$/, "ies")]);
}

/** Tells whose rows each table holds. */
export class Owners {
  readonly settings: TenancySettings;
  private readonly catalog: Catalog;
  private readonly hasSchema: boolean;

  constructor(catalog: Catalog, settings: TenancySettings, hasSchema: boolean) {
    this.catalog = catalog;
    this.settings = settings;
    this.hasSchema = hasSchema;
  }

  /** Undefined for a table of no tenant, and for one that the schema lacks. With no schema, every table is owned. */
  of(name: TableName): Ownership | undefined {
    const table = this.catalog.find(name);
    if (this.isGlobal(table ?? name) || table?.isTemporary) return undefined;
    if (!this.hasSchema && !table?.isComplete) {
      const tenantId = this.isNamedByKey(name) ? "id" : undefined;
      return { keys: [...(tenantId ? [tenantId] : []), ...this.settings.keys], tenantId, path: [] };
    }
    return table && (this.byKey(table) ?? this.byParent(table));
  }

  isGlobal(name: TableName): boolean {
    return isSystemTable(name) || spellingsOf(name).some((spelling) => this.settings.global.has(spelling));
  }

  linkOf(child: Table, key: ForeignKey): ParentLink | undefined {
    const parent = this.catalog.find(key.table);
    return parent && { child, columns: key.columns, parent, references: referencedBy(key, parent) };
  }

  private isNamedByKey({ name }: TableName): boolean {
    return this.settings.keys.some((key) => namesakesOf(key).slice(0, 4).includes(name));
  }

  /** The column that other tables' keys refer to. Many schemas declare no foreign key, and then the name tells. */
  private tenantIdOf(table: Table): string | undefined {
    for (const child of this.catalog.referringTo(table))
      for (const key of foreignKeysOf(child)) {
        const [column = "", other] = key.columns;
        const link = other === undefined && this.settings.keys.includes(column) ? this.linkOf(child, key) : undefined;
        if (link?.parent === table) return link.references[0];
      }
    return this.isNamedByKey(table) && columnOf(table, "id") ? "id" : undefined;
  }

  private byKey(table: Table): Ownership | undefined {
    const tenantId = this.tenantIdOf(table);
    const own = this.settings.keys.filter((key) => key !== tenantId && columnOf(table, key));
    const keys = tenantId === undefined ? own : [tenantId, ...own];
    return keys.length > 0 ? { keys, tenantId, path: [] } : undefined;
  }

  /** A row whose reference may be null need not have an owner. */
  private parentsOf(table: Table): ParentLink[] {
    const isRequired = ({ columns, isDeclared }: ForeignKey): boolean =>
      !!isDeclared || columns.every((column) => columnOf(table, column)?.isNotNull);
    return foreignKeysOf(table)
      .filter(isRequired)
      .flatMap((key) => this.linkOf(table, key) ?? []);
  }

  private byParent(table: Table): Ownership | undefined {
    const paths = new Map<Table, readonly ParentLink[]>([[table, []]]);
    for (const [child, before] of paths)
      for (const link of this.parentsOf(child)) {
        if (paths.has(link.parent) || this.isGlobal(link.parent)) continue;
        const path = [...before, link];
        const [keyAtEnd] = this.byKey(link.parent)?.keys ?? [];
        if (keyAtEnd !== undefined) return { keys: [], tenantId: undefined, path, keyAtEnd };
        paths.set(link.parent, path);
      }
    return undefined;
  }
}
