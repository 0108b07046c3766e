import type { Catalog } from "../../catalog/catalog.ts";
import { columnOf, foreignKeysOf, primaryKeyOf, referencedBy, type Table } from "../../catalog/table.ts";
import { isNamedAfter, singularsOf } from "./foreign-keys.ts";

/** The column in which a key's values are first made: where its chain of foreign keys ends. */
export interface Home {
  readonly table: Table;
  readonly name: string;
  /** A foreign key leads to it. */
  readonly isReferred: boolean;
}

const SURROGATE = /(^|_)(id|uuid|guid)$|[a-z]id$/;
/** What a second table of people is called, which as a rule has the first one's ids. */
const PROFILES = /profiles?$/;
const PEOPLE = /(user|account|member|customer)s?$/;

/** `target_id` beside `target_type` holds the keys of several tables, whatever one foreign key says. */
function isPolymorphic(table: Table, column: string): boolean {
  const stem = /^(.+?_?)id$/.exec(column)?.[1];
  return !!stem && ["type", "kind", "table"].some((word) => columnOf(table, stem + word));
}

/** A primary key such as `user_id` in `settings` holds another table's values, though nothing declares it. */
function makesValues({ table, name, isReferred }: Home): boolean {
  const key = primaryKeyOf(table) ?? [];
  const isBorrowed = /.id$/.test(name) && !/^_?(id|uu?id|guid)$/.test(name) && !isNamedAfter(name, table.name);
  if (key.length === 1 && key[0] === name) return !isBorrowed || !!columnOf(table, name)?.hasDefault;
  return !isBorrowed && (isReferred || (name === "id" && key.includes(name)));
}

/** Undefined unless the column is a key, and the schema shows all of the way. */
export function homesOf(start: Table, column: string, catalog: Catalog): Home[] | undefined {
  const homes: Home[] = [];
  const seen = new Set<string>();
  const follow = (table: Table | undefined, name: string | undefined, isReferred: boolean): boolean => {
    if (!table?.isComplete || table.isView || table.isTemporary || table.parents.length > 0) return false;
    if (name === undefined || !columnOf(table, name)) return false;
    const place = `${table.schema}.${table.name}.${name}`;
    if (seen.has(place)) return true;
    seen.add(place);
    const keys = foreignKeysOf(table).filter(({ columns }) => columns.includes(name));
    if (keys.length === 0) {
      homes.push({ table, name, isReferred });
      return makesValues({ table, name, isReferred });
    }
    return (
      !isPolymorphic(table, name) &&
      keys.every((key) => {
        const target = catalog.find(key.table);
        return follow(target, referencedBy(key, target)[key.columns.indexOf(name)], true);
      })
    );
  };
  return follow(start, column, false) && homes.length > 0 ? homes : undefined;
}

/** A table that has a column for the other's key does not use its own key for that. */
function hasColumnFor(table: Table, other: Table): boolean {
  const key = primaryKeyOf(table) ?? [];
  const singulars = singularsOf(other.name);
  const isPointer = (name: string): boolean => singulars.some((each) => name.replaceAll("_", "") === `${each}id`);
  return table.columns.some(({ name }) => isPointer(name) && !(key.length === 1 && key[0] === name));
}

/** As `user_settings` and `archived_users` are to `users`. */
function extendsByName({ name }: Table, base: Table): boolean {
  const squashed = name.replaceAll("_", "");
  const isVariant = singularsOf(base.name).some((each) => squashed.startsWith(each) || squashed.endsWith(each));
  return isVariant || (PROFILES.test(name) && PEOPLE.test(base.name));
}

/** A code or a name means the same in any table. In a table with no foreign keys, an `id` that is text may be one. */
function isNatural({ table, name }: Home): boolean {
  const isText = /char|text/i.test(columnOf(table, name)?.type ?? "");
  return !SURROGATE.test(name) || (isText && foreignKeysOf(table).length === 0);
}

/** Whether two homes are one, or may hold the same values though no foreign key says so. */
export function mayShareValues(a: Home, b: Home): boolean {
  if (a.table.name === b.table.name) return true;
  if (hasColumnFor(a.table, b.table) || hasColumnFor(b.table, a.table)) return false;
  if (extendsByName(a.table, b.table) || extendsByName(b.table, a.table)) return true;
  const homes = [a, b];
  const given = homes.filter(({ table, name }) => !columnOf(table, name)?.hasDefault);
  const natural = given.filter(isNatural);
  if (natural.length > 0) return natural.length === 2 || natural.some(({ isReferred }) => !isReferred);
  // An id that is only a part of its table's key, and that nothing makes or refers to, is as a rule a copy.
  if (given.some(({ table, isReferred }) => !isReferred && primaryKeyOf(table)?.length !== 1)) return true;
  // Where the database makes one key and not the other, the other may be a copy.
  return given.length === 1;
}
