import type { TableName } from "../syntax/ddl/changes.ts";
import { namesOf } from "./constraints.ts";
import { PersistentMap } from "./persistent-map.ts";
import { foreignKeysOf, indexesOf, schemaOf, type Table } from "./table.ts";

/** What tables are looked up by, besides their names. */
const TRAITS = {
  references: (table: Table) => foreignKeysOf(table).map((key) => key.table.name),
  parent: (table: Table) => table.parents,
  index: (table: Table) => indexesOf(table).flatMap((index) => namesOf(table, index)),
  group: ({ distribution }: Table) => (distribution ? [distribution.group] : []),
} satisfies Record<string, (table: Table) => readonly string[]>;

/** The tables of one name, and the schemas from which one of that name was dropped or renamed away. */
interface Entry {
  readonly tables: readonly Table[];
  readonly removedFrom: readonly (string | undefined)[];
}

/** The names of the entries that were written, the latest first. */
interface Write {
  readonly name: string;
  readonly count: number;
  readonly previous: Write | undefined;
}

const NO_ENTRY: Entry = { tables: [], removedFrom: [] };

function mayDifferInTraits(a: Table, b: Table): boolean {
  return a.constraints !== b.constraints || a.parents !== b.parents || a.distribution !== b.distribution;
}

/** Tables by name and by trait. A copy costs nothing, and neither it nor its original sees the other's changes. */
export class TableStore {
  /** How many tables have a definition. */
  defined: number;
  private entries: PersistentMap<Entry>;
  private lastWrite: Write | undefined;
  /** How many writes there had been after each sweep. */
  private sweeps: PersistentMap<number>;
  /** The names that have had each trait in any copy. All copies share it, so a reader checks what it finds. */
  private readonly candidates: Map<string, Set<string>>;

  constructor(original?: TableStore) {
    this.defined = original?.defined ?? 0;
    this.entries = original?.entries ?? new PersistentMap();
    this.lastWrite = original?.lastWrite;
    this.sweeps = original?.sweeps ?? new PersistentMap();
    this.candidates = original?.candidates ?? new Map<string, Set<string>>();
  }

  /** Grows with each change. */
  get version(): number {
    return this.lastWrite?.count ?? 0;
  }

  all(): Table[] {
    return this.entries.values().flatMap(({ tables }) => tables);
  }

  named(name: string): readonly Table[] {
    return this.entry(name).tables;
  }

  get(name: TableName): Table | undefined {
    const schema = schemaOf(name);
    return this.named(name.name).find((table) => table.schema === schema);
  }

  having(trait: keyof typeof TRAITS, value: string): Table[] {
    return [...(this.candidates.get(`${trait} ${value}`) ?? [])]
      .flatMap((name) => this.named(name))
      .filter((table) => TRAITS[trait](table).includes(value));
  }

  wasRemoved(name: TableName): boolean {
    return this.entry(name.name).removedFrom.includes(schemaOf(name));
  }

  put(table: Table): void {
    const old = this.get(table);
    if (old === table) return;
    if (!old || mayDifferInTraits(old, table)) this.noteTraits(table);
    this.write(table, table);
  }

  remove(name: TableName): void {
    this.write(name, undefined);
  }

  /**
   * Visits every table, for a change that does nothing the second time. Migrations repeat such changes, as
   * GRANT ON ALL TABLES, so a later sweep with the same key visits only what was written since.
   */
  sweep(key: string, visit: (table: Table) => void): void {
    const since = this.sweeps.get(key) ?? 0;
    const names = new Set<string>();
    for (let write = this.lastWrite; write && write.count > since; write = write.previous) names.add(write.name);
    for (const name of names) this.named(name).forEach(visit);
    this.sweeps = this.sweeps.with(key, this.version);
  }

  private entry(name: string): Entry {
    return this.entries.get(name) ?? NO_ENTRY;
  }

  private write(place: TableName, table: Table | undefined): void {
    const { name } = place;
    const [old, schema, entry] = [this.get(place), schemaOf(place), this.entry(name)];
    const tables = entry.tables.filter((each) => each !== old).concat(table ?? []);
    const removedFrom = entry.removedFrom.filter((each) => each !== schema).concat(table ? [] : [schema]);
    this.entries = this.entries.with(name, { tables, removedFrom });
    const previous = this.lastWrite?.name === name ? this.lastWrite.previous : this.lastWrite;
    this.lastWrite = { name, count: this.version + 1, previous };
    if (old && !old.isOnlyMentioned) this.defined--;
    if (table && !table.isOnlyMentioned) this.defined++;
  }

  private noteTraits(table: Table): void {
    for (const [trait, valuesOf] of Object.entries(TRAITS)) {
      for (const value of valuesOf(table)) {
        const key = `${trait} ${value}`;
        this.candidates.set(key, (this.candidates.get(key) ?? new Set<string>()).add(table.name));
      }
    }
  }
}
