import type { Distribute, ForeignKey, SchemaChange, SettingChange, TableName } from "../syntax/ddl/changes.ts";
import { alterTable, copyInto, selectInto, type Alteration } from "./alter-table.ts";
import { distributionAfter, UNKNOWN_GROUP } from "./citus.ts";
import { withFixedNames } from "./constraints.ts";
import { afterSetting, defaultSecurity, isSetting, NO_SETTINGS, type Session } from "./session.ts";
import { TableStore } from "./table-store.ts";
import { emptyTable, foreignKeysOf, schemaOf, type Table } from "./table.ts";

type Change = Exclude<SchemaChange, SettingChange>;
type Action = Change["action"];

/** What a table passes on to those that inherit from it, and to its partitions. */
const INHERITED: readonly Action[] = ["add-column", "alter-column", "drop-column", "forget"];
const PARTITIONED: readonly Action[] = [...INHERITED, "add-constraint", "drop-constraint"];
const ROW_SECURITY: readonly Action[] = ["row-security", "create-policy", "alter-policy", "forget-security"];

/** Whether a change names a table without being a part of its definition. */
function onlyMentions(change: Change): boolean {
  if (change.action !== "add-constraint") return ROW_SECURITY.includes(change.action);
  return change.constraint.kind === "foreign" && !!change.constraint.isDeclared;
}

/** The tables that a series of definitions leaves. */
export class Catalog {
  private readonly tables: TableStore;
  private session: Session;

  /** A copy costs nothing, and neither it nor the original sees the other's later changes. */
  constructor(original?: Catalog) {
    this.tables = new TableStore(original?.tables);
    this.session = original?.session ?? NO_SETTINGS;
  }

  /** Whether no table has a definition. */
  get isEmpty(): boolean {
    return this.tables.defined === 0;
  }

  all(): Table[] {
    return this.tables.all();
  }

  /** An unqualified name also finds a table in another schema, if only one has that name. */
  find(name: TableName): Table | undefined {
    if (name.schema !== undefined) return this.tables.get(name);
    const named = this.tables.named(name.name);
    return this.onSearchPath(name) ?? this.tables.get(name) ?? (named.length === 1 ? named[0] : undefined);
  }

  /** The tables with a foreign key to one of this name. */
  referringTo({ name }: TableName): Table[] {
    return this.tables.having("references", name);
  }

  /** The table that lies where one of this name would be created. */
  inPlaceOf(name: TableName): Table | undefined {
    return this.tables.get(this.placeOf(name));
  }

  /** Adds a whole table, in place of any that has its schema and name. */
  put(table: Table): void {
    this.tables.put(table.schema === schemaOf(table) ? table : { ...table, schema: undefined });
  }

  /** Whether a table of this name was dropped or renamed away, and none has taken its place. */
  wasRemoved(name: TableName): boolean {
    return this.tables.wasRemoved(name);
  }

  /**
   * Applies the changes of one statement. With `merge`, a table that is created twice keeps what both say of it:
   * the two are then a dump and a migration, and either may be the stale one.
   */
  apply(changes: readonly SchemaChange[], merge = false): void {
    for (const change of changes) {
      if (isSetting(change)) this.session = afterSetting(this.session, change);
      else if (!change.table) this.changeAll(change);
      else if (change.action !== "create") this.changeNamed(change.table, change);
      else if (!this.create(this.placeOf(change.table), change, merge)) return;
    }
  }

  private onSearchPath({ name }: TableName): Table | undefined {
    return this.session.searchPath.map((schema) => this.tables.get({ schema, name })).find((table) => table);
  }

  /** Where a table of this name would be created. */
  private placeOf({ schema, name }: TableName): TableName {
    return { schema: schema ?? this.session.searchPath[0], name };
  }

  /** False if the statement leaves an existing table as it is. */
  private create(place: TableName, change: Change & { action: "create" }, merge: boolean): boolean {
    const { ifAbsent, isView = false, hasOneRow = false, isTemporary } = change;
    const old = this.tables.get(place);
    if (old?.isComplete && ifAbsent) return false;
    if (merge && old && !old.isOnlyMentioned && !old.isView && !isView) return true;
    // CREATE OR REPLACE VIEW keeps the view's grants.
    const security = old?.isView && isView ? old.security : defaultSecurity(this.session, place);
    this.tables.put({
      ...emptyTable(place, true),
      isView,
      hasOneRow,
      ...(isTemporary && { isTemporary }),
      ...(security && { security }),
    });
    return true;
  }

  private changeAll(change: Change): void {
    const { inSchema } = change;
    if (change.action === "may-enable-security") this.session = { ...this.session, mayEnableSecurity: true };
    const visit = (table: Table): void => {
      if (inSchema === undefined || table.schema === schemaOf({ schema: inSchema })) this.change(table, change);
    };
    if (change.action === "drop-constraint" || change.action === "rename-constraint")
      this.tables.having("index", change.name).forEach(visit);
    else this.tables.sweep(JSON.stringify(change), visit);
  }

  private changeNamed(name: TableName, change: Change): void {
    // Under a search path, the DROP before a dump's CREATE must spare a table of that name elsewhere.
    const isStrict = change.action === "drop" && name.schema === undefined && this.session.searchPath.length > 0;
    const found = isStrict ? this.onSearchPath(name) : this.find(name);
    // ALTER TABLE also renames an index.
    if (!found && change.action === "rename" && this.tables.having("index", name.name).length > 0)
      return this.changeAll({ table: undefined, action: "rename-constraint", name: name.name, to: change.to.name });
    if (!found && !this.showsUnseenTable(name, change)) return;
    const table = found ?? { ...emptyTable(this.placeOf(name), false), isOnlyMentioned: true };
    const isNowDefined = table.isOnlyMentioned && !onlyMentions(change) && change.action !== "privileges";
    const changed = this.change(isNowDefined ? { ...table, isOnlyMentioned: false } : table, change);
    if (changed) this.passDown(changed, change);
  }

  /** Whether a change to a table that is not known shows that there is one. */
  private showsUnseenTable(name: TableName, change: Change): boolean {
    // GRANT also takes sequences.
    if (change.action === "privileges" || change.action === "drop-policy") return false;
    // No table can take a name that is in use, so some IF must have passed this over.
    if (change.action === "rename" && this.tables.get(this.placeOf(change.to))?.isComplete) return false;
    return !(change.ifPresent && this.wasRemoved(this.placeOf(name)));
  }

  /** The table as it is afterwards, if it is still in its place. */
  private change(table: Table, change: Change): Table | undefined {
    if (change.action === "drop") this.drop(table);
    else if (change.action === "rename") this.rename(table, change.to);
    else if (change.action === "move") this.rename(table, { schema: change.to, name: table.name });
    else if (change.action === "copy" || change.action === "select-all") this.copy(table, change);
    else if (change.action === "distribute") this.distribute(table, change);
    else if (change.action === "undistribute") this.undistribute(table, !!change.cascades);
    else if (change.action !== "create") this.alter(table, change);
    return this.tables.get(table);
  }

  private alter(table: Table, change: Alteration): void {
    this.tables.put(alterTable(table, change));
    if (change.action !== "alter-column" || (change.to.name ?? change.name) === change.name) return;
    const renamed = (name: string): string => (name === change.name ? (change.to.name ?? name) : name);
    this.updateKeysInto(table, (key) => ({ ...key, references: key.references.map(renamed) }));
  }

  private passDown(parent: Table, change: Change): void {
    if (!PARTITIONED.includes(change.action)) return;
    const follows = (child: Table): boolean => !!child.isPartition || INHERITED.includes(change.action);
    for (const child of this.descendantsOf(parent, follows)) this.change(this.tables.get(child) ?? child, change);
  }

  private descendantsOf(parent: Table, follows = (child: Table): boolean => !!child.isPartition): Table[] {
    const family = new Set([this.tables.get(parent) ?? parent]);
    for (const member of family)
      for (const child of this.tables.having("parent", member.name)) {
        const ownParent = this.tables.get({ schema: child.schema, name: member.name });
        const hasNearerParent = ownParent && ownParent !== child && ownParent.schema !== member.schema;
        if (follows(child) && !hasNearerParent) family.add(child);
      }
    return [...family].slice(1);
  }

  private drop(table: Table): void {
    for (const each of [table, ...this.descendantsOf(table)]) this.tables.remove(each);
  }

  private rename(table: Table, written: TableName): void {
    const to = { schema: written.schema ?? table.schema, name: written.name };
    this.updateKeysInto(table, (key) => ({ ...key, table: to }));
    for (const child of this.descendantsOf(table, () => true))
      this.tables.put({ ...child, parents: child.parents.map((name) => (name === table.name ? to.name : name)) });
    const latest = this.tables.get(table) ?? table;
    this.tables.remove(table);
    this.put({ ...latest, ...to, constraints: withFixedNames(latest) });
  }

  private updateKeysInto(target: Table, update: (key: ForeignKey) => ForeignKey): void {
    const leadsThere = (key: ForeignKey): boolean =>
      key.table.name === target.name && (this.find(key.table) ?? target).schema === target.schema;
    for (const table of this.tables.having("references", target.name)) {
      const constraints = table.constraints.map((each) =>
        each.kind === "foreign" && leadsThere(each) ? update(each) : each,
      );
      this.tables.put({ ...table, constraints });
    }
  }

  private copy(table: Table, change: Change & { action: "copy" | "select-all" }): void {
    const source = this.find(change.from);
    if (!source || source === table) this.alter(table, { action: "forget" });
    else this.tables.put(change.action === "copy" ? copyInto(table, source, change) : selectInto(table, source));
  }

  private distribute(table: Table, change: Distribute): void {
    const distribution = distributionAfter(table, change, {
      shardCount: this.session.shardCount,
      newGroup: `${table.name}/${this.tables.version}`,
      distributionOf: (name) => this.find({ schema: undefined, name })?.distribution,
    });
    const oldGroup = table.distribution?.group ?? UNKNOWN_GROUP;
    const followers = change.cascades && oldGroup !== UNKNOWN_GROUP ? this.tables.having("group", oldGroup) : [];
    for (const each of followers)
      if (distribution && each.distribution)
        this.tables.put({ ...each, distribution: { ...distribution, column: each.distribution.column } });
    for (const each of [table, ...this.descendantsOf(table)]) this.tables.put({ ...each, distribution });
  }

  private undistribute(table: Table, cascades: boolean): void {
    const reached = new Set([table]);
    for (const each of reached) {
      const referred = cascades ? foreignKeysOf(each).flatMap((key) => this.find(key.table) ?? []) : [];
      const referring = cascades ? this.tables.having("references", each.name) : [];
      for (const other of [...referred, ...referring, ...this.descendantsOf(each)]) reached.add(other);
    }
    for (const each of reached) this.tables.put({ ...each, distribution: undefined });
  }
}
