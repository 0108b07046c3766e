import { memo } from "../source/memo.ts";
import type { Constraint, TableName } from "../syntax/ddl/changes.ts";
import { Catalog } from "./catalog.ts";
import { namesOf } from "./constraints.ts";
import type { Schema } from "./schema.ts";
import { columnOf, foreignKeysOf, primaryKeyOf, schemaOf, type Table } from "./table.ts";

/** Fewer tables in common than this may be chance: many databases have `users`. */
const MIN_SHARED_TABLES = 3;

/** Unlike `find`, it never takes a table of another schema. */
function exactly(catalog: Catalog, name: TableName): Table | undefined {
  const table = catalog.find({ schema: name.schema ?? "public", name: name.name });
  return table?.schema === schemaOf(name) ? table : undefined;
}

/** Every package that shares a schema asks for them. */
const OWN_GAPS = new WeakMap<Schema, TableName[]>();

function ownGapsOf({ catalog, created }: Schema): TableName[] {
  return catalog
    .all()
    .flatMap((table) => [table, ...foreignKeysOf(table).map((key) => key.table)])
    .filter((name) => schemaOf(name) === undefined && !created.has(name.name));
}

/** The names of the tables that these schemas alter or refer to, and that none creates. A platform's own do not count. */
export function gapsIn(schemas: readonly Schema[]): string[] {
  const missing = schemas
    .flatMap((schema) => memo(OWN_GAPS, schema, () => ownGapsOf(schema)))
    .filter((name) => !schemas.some(({ catalog, created }) => created.has(name.name) || catalog.wasRemoved(name)));
  return [...new Set(missing.map(({ name }) => name))];
}

/** Whether two schemas create so many of the same tables that they must describe one database. */
export function overlap(a: Schema, b: Schema): boolean {
  const shared = [...a.created].filter((name) => b.created.has(name)).length;
  return shared >= MIN_SHARED_TABLES && shared > Math.min(a.created.size, b.created.size) / 2;
}

function hasRemoved(schema: Schema, table: Table, column: string): boolean {
  const now = exactly(schema.catalog, table);
  return !!now && schema.lineages.of(table.name).removedColumns.has(column) && !columnOf(now, column);
}

/** Whether a schema still has a table or a column that some migrations have removed. */
export function isOlder(schema: Schema, migrations: Schema): boolean {
  return schema.catalog
    .all()
    .some(
      (table) =>
        migrations.catalog.wasRemoved(table) || table.columns.some(({ name }) => hasRemoved(migrations, table, name)),
    );
}

/** `better` are the schemas that outrank the one that `other` is from. */
function filled(known: Table, other: Table, better: readonly Schema[]): Table {
  const isRemoved = (column: string): boolean =>
    !columnOf(known, column) && better.some((schema) => hasRemoved(schema, known, column));
  const isNew = (constraint: Constraint): boolean =>
    !constraint.columns.some(isRemoved) &&
    !(constraint.kind === "primary" && primaryKeyOf(known)) &&
    !known.constraints.some(
      ({ kind, columns }) => kind === constraint.kind && columns.join() === constraint.columns.join(),
    ) &&
    !namesOf(other, constraint).some((name) => better.some(({ lineages }) => lineages.droppedConstraints.has(name)));
  const isOnlyAltered = better.every(
    ({ lineages }) => !lineages.of(known.name).isCreated && !lineages.of(known.name).isUnread,
  );
  const isProtected = ({ security }: Table): boolean => !!security?.isEnabled;
  return {
    ...(isOnlyAltered ? other : known),
    isOnlyMentioned: !!known.isOnlyMentioned && !!other.isOnlyMentioned,
    columns: [...known.columns, ...other.columns.filter(({ name }) => !columnOf(known, name) && !isRemoved(name))],
    constraints: [...known.constraints, ...other.constraints.filter(isNew)],
    distribution: known.distribution ?? other.distribution,
    security: [known, other].find(isProtected)?.security ?? known.security ?? other.security,
  };
}

/**
 * The first schema, with its gaps filled by each of the others in turn. Nothing comes back that a better one removed.
 * A table that two of them create takes from both only if `isOneDatabase` says that it is the same table.
 */
export function combine(ranked: readonly Schema[], isOneDatabase: (a: Schema, b: Schema) => boolean): Catalog {
  const catalog = new Catalog(ranked[0]?.catalog);
  for (const [rank, schema] of [...ranked.entries()].slice(1)) {
    const better = ranked.slice(0, rank);
    const strangers = better.filter((each) => !isOneDatabase(each, schema));
    for (const table of schema.catalog.all()) {
      const known = exactly(catalog, table);
      const isNamesake = schema.created.has(table.name) && strangers.some(({ created }) => created.has(table.name));
      if (known && !isNamesake) catalog.put(filled(known, table, better));
      if (!known && !better.some((each) => each.catalog.wasRemoved(table))) catalog.put(table);
    }
  }
  return catalog;
}

/** What was there before some migrations ran: the tables of a fuller catalog that they do not create, less what they add. */
export function groundOf(migrations: Schema, whole: Catalog): Catalog {
  const ground = new Catalog();
  for (const table of whole.all()) {
    const { isCreated, addedColumns } = migrations.lineages.of(table.name);
    if (!isCreated) ground.put({ ...table, columns: table.columns.filter(({ name }) => !addedColumns.has(name)) });
  }
  return ground;
}
