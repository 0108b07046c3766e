import type { ForeignKey, SchemaChange, TableName } from "../syntax/ddl/changes.ts";
import { alterTable } from "./alter-table.ts";
import { columnOf, indexesOf, type Table } from "./table.ts";

const DEFAULT_SCHEMAS = new Set(["public", "dbo", "main", "temp", "pg_temp"]);
const TYPE_ALIASES: Readonly<Record<string, string>> = {
  integer: "int",
  int4: "int",
  serial: "int",
  int8: "bigint",
  bigserial: "bigint",
  character: "varchar",
};

function schemaOf({ schema }: TableName): string | undefined {
  return schema !== undefined && DEFAULT_SCHEMAS.has(schema) ? undefined : schema;
}

function emptyTable(name: TableName, isComplete: boolean): Table {
  return {
    schema: schemaOf(name),
    name: name.name,
    columns: [],
    isComplete,
    constraints: [],
    isView: false,
    hasOneRow: false,
    parents: [],
    distribution: undefined,
  };
}

/** The tables that a series of definitions leaves. */
export class Catalog {
  /** Tables of one name, in different schemas, share an entry. */
  private tables: Map<string, readonly Table[]>;
  private isShared: boolean;
  private hasChildren: boolean;

  /** A copy costs nothing until it is changed. The original must not change afterwards. */
  constructor(original?: Catalog) {
    this.tables = original?.tables ?? new Map<string, readonly Table[]>();
    this.isShared = !!original;
    this.hasChildren = !!original?.hasChildren;
  }

  get isEmpty(): boolean {
    return this.tables.size === 0;
  }

  all(): Table[] {
    return [...this.tables.values()].flat();
  }

  /** An unqualified name also finds a table in another schema, if only one has that name. */
  find(name: TableName): Table | undefined {
    const named = this.tables.get(name.name);
    return this.exactly(name) ?? (name.schema === undefined && named?.length === 1 ? named[0] : undefined);
  }

  private exactly(name: TableName): Table | undefined {
    return this.tables.get(name.name)?.find(({ schema }) => schema === schemaOf(name));
  }

  private replace(old: Table | undefined, table: Table | undefined): void {
    if (old === table) return;
    if (this.isShared) [this.tables, this.isShared] = [new Map(this.tables), false];
    if (old) {
      const others = this.tables.get(old.name)?.filter((each) => each !== old) ?? [];
      if (others.length > 0) this.tables.set(old.name, others);
      else this.tables.delete(old.name);
    }
    if (table)
      this.tables.set(table.name, [
        ...(this.tables.get(table.name) ?? []).filter(({ schema }) => schema !== table.schema),
        table,
      ]);
  }

  /**
   * Applies the changes of one statement. With `merge`, a table that is created twice keeps what both say of it:
   * the two are then a dump and a migration, and either may be the stale one.
   */
  apply(changes: readonly SchemaChange[], merge = false): void {
    for (const change of changes) {
      if (!change.table) {
        for (const table of this.all()) this.change(table, change);
      } else if (change.action === "create") {
        const old = this.exactly(change.table);
        if (old?.isComplete && change.ifAbsent) return;
        const kept = merge && old && !old.isView && !change.isView ? old : undefined;
        this.replace(
          old,
          kept ?? { ...emptyTable(change.table, true), isView: !!change.isView, hasOneRow: !!change.hasOneRow },
        );
      } else {
        const table = this.find(change.table);
        if (table || change.action !== "drop") this.change(table ?? this.add(emptyTable(change.table, false)), change);
      }
    }
  }

  private add(table: Table): Table {
    this.replace(undefined, table);
    return table;
  }

  private change(table: Table, change: SchemaChange): void {
    switch (change.action) {
      case "create":
        return;
      case "drop":
        return this.replace(table, undefined);
      case "rename":
        this.updateForeignKeys(table, (key) => ({ ...key, table: change.to }));
        for (const child of this.childrenOf(table))
          this.replace(child, {
            ...child,
            parents: child.parents.map((name) => (name === table.name ? change.to.name : name)),
          });
        return this.replace(this.exactly(table), {
          ...(this.exactly(table) ?? table),
          schema: schemaOf(change.to),
          name: change.to.name,
        });
      case "copy":
        return this.replace(table, this.copy(table, change));
      case "distribute":
        this.replace(table, this.distribute(table, change));
        break;
      default:
        this.replace(table, alterTable(table, change));
    }
    if (change.action === "alter-column" && change.to.name) {
      const to = change.to.name;
      this.updateForeignKeys(table, (key) => ({
        ...key,
        references: key.references.map((name) => (name === change.name ? to : name)),
      }));
    }
    if (change.table)
      for (const child of this.childrenOf(table))
        this.change(child, change.action === "distribute" ? { ...change, colocateWith: table.name } : change);
  }

  private childrenOf(parent: Table): Table[] {
    return this.hasChildren
      ? this.all().filter(({ name, parents }) => parents.includes(parent.name) && name !== parent.name)
      : [];
  }

  private updateForeignKeys(target: Table, update: (key: ForeignKey) => ForeignKey): void {
    for (const table of this.all()) {
      const constraints = table.constraints.map((each) =>
        each.kind === "foreign" && each.table.name === target.name ? update(each) : each,
      );
      if (constraints.some((each, index) => each !== table.constraints[index]))
        this.replace(table, { ...table, constraints });
    }
  }

  private copy(table: Table, { from, keys, isChild }: SchemaChange & { action: "copy" }): Table {
    const source = this.find(from);
    if (!source || source.parents.includes(table.name)) return { ...table, isComplete: false };
    this.hasChildren ||= isChild;
    return {
      ...table,
      columns: [...table.columns, ...source.columns],
      isComplete: table.isComplete && source.isComplete,
      constraints: [...table.constraints, ...(!keys ? [] : isChild ? source.constraints : indexesOf(source))],
      parents: isChild ? [...table.parents, source.name] : table.parents,
      distribution: isChild ? source.distribution : undefined,
    };
  }

  /** By default Citus co-locates the tables whose keys have one type and whose shard counts agree. */
  private distribute(table: Table, change: SchemaChange & { action: "distribute" }): Table {
    const column = change.column ?? table.distribution?.column;
    if (column === undefined) return table;
    const { colocateWith = "default", shardCount = "32" } = change;
    const type = columnOf(table, column)?.type ?? "";
    const isUnchanged = change.colocateWith === undefined && change.column === undefined;
    const byDefault =
      (isUnchanged && table.distribution?.group) ||
      (type && `${TYPE_ALIASES[type] ?? type}/${shardCount}`) ||
      UNKNOWN_GROUP;
    const withOther = this.find({ schema: undefined, name: colocateWith })?.distribution?.group ?? UNKNOWN_GROUP;
    const group = colocateWith === "none" ? `${table.name}/own` : colocateWith === "default" ? byDefault : withOther;
    return { ...table, distribution: { column, group } };
  }
}

/** A co-location group that may be any. */
export const UNKNOWN_GROUP = "*";
