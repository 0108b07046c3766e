import { dirname } from "node:path";
import { Catalog } from "../catalog/catalog.ts";
import { mayBeSecured } from "../catalog/security.ts";
import { shardingOf } from "../catalog/sharding.ts";
import type { Table } from "../catalog/table.ts";
import { Owners } from "../catalog/tenancy.ts";
import { librariesAmong } from "../libraries/in-use.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { groupedBy } from "../source/group-by.ts";
import { commonPlace } from "./schema/source.ts";
import type { Context, Workspace } from "./workspace.ts";

export interface OwnedTable {
  readonly table: string;
  /** Its columns of which any one names the tenant. */
  readonly keys: readonly string[];
  /** Where it has none, its parents as far as the first that has. */
  readonly through: readonly string[];
}

export interface TenancyStatus {
  readonly keys: readonly string[];
  /** The files may span tenants. */
  readonly exempt: boolean;
  readonly owned: readonly OwnedTable[];
  /** The owned tables that row-level security is taken to scope. */
  readonly secured: readonly string[];
  /** The tables that the settings give to no tenant, and those that nothing ties to one. */
  readonly global: readonly string[];
  readonly unowned: readonly string[];
}

/** What is used for a group of files with the same settings and schema. Paths are relative to the working folder. */
export interface Scope {
  readonly config: string | null;
  readonly dialect: Dialect | null;
  /** The file or the flag that gives the dialect. */
  readonly dialectFrom: string | null;
  readonly files: number;
  /** For each package that the files are in, the folder that holds them. */
  readonly folders: readonly string[];
  readonly schema: {
    readonly sources: readonly string[];
    readonly tables: number;
    readonly views: number;
    readonly models: number;
    /** The tables that may have more columns than were read. */
    readonly incomplete: readonly string[];
    readonly leftOut: readonly { readonly path: string; readonly why: string }[];
  };
  readonly sharded: readonly string[];
  readonly tenancy: TenancyStatus | null;
  readonly libraries: readonly string[];
}

export interface Placed {
  readonly path: string;
  readonly context: Context;
}

function distinct<T>(all: readonly T[]): T[] {
  return [...new Set(all)];
}

function dialectOf({ settings, packageDialect }: Context): Dialect | null {
  return settings.dialect ?? packageDialect ?? null;
}

function nameOf({ schema, name }: Table): string {
  return schema ? `${schema}.${name}` : name;
}

function namesOf(tables: readonly Table[]): string[] {
  return tables.map(nameOf).sort();
}

function tenancyOf({ settings: { tenancy, references }, schema }: Context): TenancyStatus | null {
  if (!tenancy) return null;
  const catalog = new Catalog(schema.catalog);
  catalog.apply(references);
  const owners = new Owners(catalog, tenancy, true);
  const owned = schema.tables.flatMap((table) => {
    const ownership = owners.of(table);
    if (!ownership) return [];
    const keys = ownership.keys.map((key) => tenancy.spellings.get(key) ?? key);
    return { table: nameOf(table), keys, through: ownership.path.map(({ parent }) => nameOf(parent)) };
  });
  const others = schema.tables.filter((table) => !owners.of(table));
  return {
    keys: [...tenancy.spellings.values()],
    exempt: tenancy.isExempt,
    owned: owned.sort((a, b) => (a.table < b.table ? -1 : 1)),
    secured: namesOf(schema.tables.filter((table) => tenancy.rowSecurity && mayBeSecured(table) && owners.of(table))),
    global: namesOf(others.filter((table) => owners.isGlobal(table))),
    unowned: namesOf(others.filter((table) => !owners.isGlobal(table))),
  };
}

function scopeOf(members: readonly [Placed, ...Placed[]], workspace: Workspace): Scope {
  const [{ path, context }] = members;
  const { settings, schema, dialectOrigin } = context;
  const label = (place: string): string => workspace.labelOf(place) || ".";
  const rcPath = workspace.configuration.rcPathFor(dirname(path));
  const config = rcPath === undefined ? null : label(rcPath);
  const inferredFrom = dialectOrigin === undefined ? null : label(dialectOrigin);
  const folders = distinct(members.map((member) => dirname(member.path)));
  const byPackage = groupedBy(folders, (folder) => workspace.packages.around(folder));
  const leftOut = distinct(members.map((member) => member.context.leftOut)).flat();
  const { tables } = schema;
  return {
    config,
    dialect: dialectOf(context),
    dialectFrom: workspace.flags.dialect ? "--dialect" : settings.dialect ? config : inferredFrom,
    files: members.length,
    folders: distinct([...byPackage.values()].map((own) => label(commonPlace(own)))).sort(),
    schema: {
      sources: distinct(schema.sources.flatMap(({ places }) => places)).map(label),
      tables: tables.length,
      views: schema.catalog.all().filter(({ isView }) => isView).length,
      models: schema.models.length,
      incomplete: namesOf(tables.filter(({ isComplete }) => !isComplete)),
      leftOut: [...new Map(leftOut.map((each) => [each.path, { ...each, path: label(each.path) }])).values()],
    },
    sharded: namesOf(tables.filter((table) => shardingOf(table, table, settings.sharding, true))),
    tenancy: tenancyOf(context),
    libraries: librariesAmong([...byPackage.keys()].flatMap((own) => own?.dependencies ?? [])).map(({ name }) => name),
  };
}

/** Groups files by what is used for them, the largest group first. */
export function scopesOf(files: readonly Placed[], workspace: Workspace): Scope[] {
  const groups = groupedBy(files, ({ path, context }) => {
    const rcPath = workspace.configuration.rcPathFor(dirname(path));
    return JSON.stringify([rcPath, context.settings.digest, context.schema.digest, dialectOf(context)]);
  });
  return [...groups.values()]
    .flatMap(([first, ...others]) => (first ? scopeOf([first, ...others], workspace) : []))
    .sort((a, b) => b.files - a.files);
}
