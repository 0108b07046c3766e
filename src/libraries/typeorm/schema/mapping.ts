import { readIndexPredicate } from "../../../syntax/ddl/indexes.ts";
import type { Dialect } from "../../../syntax/dialect.ts";
import { addForeignKey, addIndex, type ColumnFacts } from "../../definitions/table-changes.ts";
import { TableDraft } from "../../definitions/table-draft.ts";
import type { Entity, EntityColumn } from "./entity.ts";
import type { Naming } from "./naming.ts";

const TREE_COLUMNS = new Map<string, ColumnFacts[]>([
  ["materialized-path", [{ name: "mpath", type: "varchar", hasDefault: true }]],
  ["nested-set", ["nsleft", "nsright"].map((name) => ({ name, type: "integer", hasDefault: true, isNotNull: true }))],
]);

export interface MappedColumn extends ColumnFacts {
  readonly property: EntityColumn;
}

/** An entity, and the columns that its properties have in a table. */
export class Mapping {
  readonly entity: Entity;
  readonly table: TableDraft;
  readonly naming: Naming;
  readonly columns: MappedColumn[];
  /** The columns of the relations that hold a key, by their paths. */
  readonly joinColumns = new Map<string, readonly string[]>();
  readonly junctions: TableDraft[] = [];

  constructor(entity: Entity, table: TableDraft, naming: Naming) {
    this.entity = entity;
    this.table = table;
    this.naming = naming;
    this.columns = entity.columns.flatMap((column) => this.mapped(column));
    table.doubts.push(entity.source.doubt);
    if (naming.isGuess) entity.source.unread();
    for (const column of [...this.columns, ...(TREE_COLUMNS.get(entity.tree ?? "") ?? [])]) table.add(column);
    this.addDiscriminator();
    if (entity.tree === "closure-table" && !entity.isChild) this.addClosureTable();
  }

  get primary(): MappedColumn[] {
    return this.columns.filter(({ property }) => property.isPrimary);
  }

  /** The columns of properties, relations and embedded objects. Undefined if one is not known. */
  columnsAt(paths: readonly string[] | undefined): string[] | undefined {
    const found = paths?.map((path) => {
      const own = this.columns.filter(({ property }) => `${property.path}.`.startsWith(`${path}.`));
      if (own.length > 0) return own.map(({ name }) => name);
      return this.joinColumns.get(path) ?? (this.table.columns.has(path) ? [path] : []);
    });
    return found?.every((names) => names.length > 0) ? found.flat() : undefined;
  }

  /** It comes after the relations, as an index may be on their columns. */
  addIndexes(dialect: Dialect | undefined): void {
    const { entity, table } = this;
    const primary = this.primary.map(({ name }) => name);
    if (primary.length > 0 && !entity.isChild) table.keys.push(addIndex("primary", primary));
    for (const { name, property } of this.columns)
      if (property.options.get("unique").flag) table.keys.push(addIndex("unique", [name]));
    for (const { name, paths, isUnique, where } of entity.indexes) {
      const columns = this.columnsAt(paths);
      const partial = where.value && { predicate: readIndexPredicate(where.knownText ?? "?", dialect) };
      if (columns?.length) table.keys.push(addIndex(isUnique ? "unique" : "index", columns, name, partial));
      else entity.source.unread();
    }
  }

  private mapped(property: EntityColumn): MappedColumn[] {
    const { options, type } = property;
    const given = options.get("name");
    if (given.value && given.text === undefined) return [];
    // In a table of several classes, TypeORM lets a child's columns and embedded ones be empty.
    const isMadeNullable = this.entity.isChild || (!!this.entity.inheritance && property.path !== property.name);
    const fallback = options.get("default");
    const isComputed = !!options.get("generated").value || !!options.get("asExpression").value;
    return [
      {
        property,
        name: this.naming.column(property.name, given.text, property.prefixes),
        type,
        hasDefault: property.isGenerated || isComputed || !!fallback.value,
        isNotNull: !property.isNullable && !isMadeNullable,
        defaultCode: fallback.code,
      },
    ];
  }

  private addDiscriminator(): void {
    const column = this.entity.inheritance?.get("column");
    if (!column) return;
    const property = column.knownText ?? column.get("name").text ?? "type";
    const [name = this.naming.column(property, property, [])] = this.columnsAt([property]) ?? [];
    this.table.add({ name, type: column.get("type").knownText ?? "varchar", isNotNull: true });
    this.table.keys.push(addIndex("index", [name]));
  }

  private addClosureTable(): void {
    const closure = new TableDraft(`${this.table.spelling}_closure`, this.table.name.schema);
    const referenced = this.primary.map(({ name }) => name);
    for (const side of ["ancestor", "descendant"]) {
      const columns = this.primary.map(({ property, type }) => ({ name: `${property.name}_${side}`, type }));
      const names = columns.map(({ name }) => name);
      for (const column of columns) closure.add(column);
      closure.keys.push(addIndex("index", names), addForeignKey(names, this.table.name, referenced));
    }
    closure.keys.push(addIndex("primary", [...closure.columns.keys()]));
    // The options of a tree may rename these columns.
    closure.doubts.push({ isRaised: true });
    this.junctions.push(closure);
  }
}
