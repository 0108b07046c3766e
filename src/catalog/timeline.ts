import { lastAtMost } from "../source/line-map.ts";
import { memo } from "../source/memo.ts";
import type { SchemaChange } from "../syntax/ddl/changes.ts";

/** The least of some ascending numbers that is not below `from`. */
function firstFrom(ascending: readonly number[], from: number): number {
  const valueAt = (index: number): number => ascending[index] ?? Infinity;
  const nearest = lastAtMost(ascending.length, valueAt, from);
  return valueAt(valueAt(nearest) < from ? nearest + 1 : nearest);
}

/** A series of changes in which one table can be followed without passing through those of all the others. */
export class Timeline {
  private readonly changes: SchemaChange[] = [];
  /** Where each table is named. Changes that name none are under undefined. */
  private readonly places = new Map<string | undefined, number[]>();

  constructor(changes: Iterable<SchemaChange> = []) {
    this.add(changes);
  }

  get length(): number {
    return this.changes.length;
  }

  add(changes: Iterable<SchemaChange>): void {
    for (const change of changes) memo(this.places, change.table?.name, () => []).push(this.changes.push(change) - 1);
  }

  /** The changes from a place on that may bear on tables of these names. Their new names and parents join `names`. */
  *bearingOn(names: Set<string>, from = 0): Generator<SchemaChange> {
    for (let at = this.next(names, from), change; (change = this.changes[at]); at = this.next(names, at + 1)) {
      if (change.action === "rename") names.add(change.to.name);
      if (change.action === "copy") names.add(change.from.name);
      yield change;
    }
  }

  private next(names: ReadonlySet<string>, from: number): number {
    return Math.min(...[undefined, ...names].map((name) => firstFrom(this.places.get(name) ?? [], from)));
  }
}
