import { memo } from "../source/memo.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";

/** What a series of changes did to one table, which its final definition no longer shows. */
interface Lineage {
  /** False for a table that is only altered, and so is defined elsewhere. */
  isCreated: boolean;
  /** Some change to it could not be read. */
  isUnread: boolean;
  readonly addedColumns: Set<string>;
  /** Those that were dropped or renamed away. Some may have come back. */
  readonly removedColumns: Set<string>;
}

/** The lineage of each table, by its last name. */
export class Lineages {
  /** The names of the constraints and indexes that were dropped. */
  readonly droppedConstraints = new Set<string>();
  private readonly tables = new Map<string, Lineage>();

  of(name: string): Lineage {
    return memo(this.tables, name, () => ({
      isCreated: false,
      isUnread: false,
      addedColumns: new Set<string>(),
      removedColumns: new Set<string>(),
    }));
  }

  note(change: SchemaChange): void {
    if (change.action === "drop-constraint") this.droppedConstraints.add(change.name);
    if (!change.table) return;
    const lineage = this.of(change.table.name);
    if (change.action === "create") lineage.isCreated = true;
    else if (change.action === "rename") this.tables.set(change.to.name, lineage);
    else if (change.action === "add-column") lineage.addedColumns.add(change.column.name);
    else if (change.action === "drop-column") lineage.removedColumns.add(change.name);
    else if (change.action === "alter-column" && change.to.name && change.to.name !== change.name) {
      lineage.removedColumns.add(change.name);
      lineage.addedColumns.add(change.to.name);
    } else if (change.action === "forget") {
      lineage.isUnread = true;
      // What was not read may have put them back.
      lineage.removedColumns.clear();
    }
  }
}
