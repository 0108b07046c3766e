import type { Need } from "../../rules/rule.ts";
import type { Model } from "../catalog/model.ts";
import { columnOf, type Table } from "../catalog/table.ts";
import type { Mention } from "../config/mentions.ts";
import { digest } from "../config/package.ts";
import { tableNamed } from "../config/references.ts";
import type { Settings } from "../config/settings.ts";
import { nearSpelling } from "../config/validate.ts";
import type { ProjectSchema } from "./schema/project-schema.ts";

/** What one schema makes of some settings. One rc may serve several schemas, and a setting need suit only one. */
export interface Mismatches {
  /** The same for all the schemas that these settings are held against. */
  readonly settings: string;
  /** A notice for each setting that has no effect. */
  readonly notices: Readonly<Record<string, string>>;
}

/** The notices of the settings that suit no schema. */
export function sharedMismatches(all: readonly Mismatches[]): string[] {
  const shared = new Map<string, [string, string][]>();
  for (const { settings, notices } of all) {
    const earlier = shared.get(settings) ?? Object.entries(notices);
    shared.set(
      settings,
      earlier.filter(([setting]) => setting in notices),
    );
  }
  return [...shared.values()].flat().map(([, notice]) => notice);
}

function suggesting(problem: string, name: string | undefined): string {
  return name === undefined ? problem : `${problem}; did you mean "${name}"?`;
}

/** A name from an ORM's code is the likeliest slip, however the database spells it. */
function nearestColumn(written: string, tables: readonly Table[], models: readonly Model[]): string | undefined {
  const names = new Set(tables.flatMap(({ columns }) => columns.map(({ name }) => name)));
  const fields = models.flatMap((model) => model.fields);
  const mapped = fields.find(({ name, column }) => name === written && names.has(column.toLowerCase()));
  return mapped?.column ?? nearSpelling(written, [...names]);
}

function mismatchOf({ table, column = "" }: Mention, { catalog, tables, models }: ProjectSchema): string | undefined {
  const hasColumn = (each: Table): boolean => !!columnOf(each, column.toLowerCase());
  if (table === undefined) {
    if (catalog.all().some(hasColumn)) return undefined;
    return suggesting(`no table in the schema has "${column}"`, nearestColumn(column, tables, models));
  }
  const wanted = tableNamed(table);
  // Without a schema's name, a setting is for the tables of that name in every schema.
  const named = wanted.schema
    ? [catalog.find(wanted) ?? []].flat()
    : catalog.all().filter(({ name }) => name === wanted.name);
  if (named.length === 0) {
    const mapped = models.find(({ name }) => name === table)?.spelling;
    const nearest =
      mapped ??
      nearSpelling(
        wanted.name,
        tables.map(({ name }) => name),
      );
    return suggesting(`the schema has no table "${table}"`, nearest);
  }
  if (!column || named.some((each) => !each.isComplete || hasColumn(each))) return undefined;
  return suggesting(`${table} has no column "${column}"`, nearestColumn(column, named, models));
}

const NEEDS: Readonly<Record<Need, { what: string; isMet(settings: Settings, schema: ProjectSchema): boolean }>> = {
  schema: { what: "a schema", isMet: (_, { catalog }) => !catalog.isEmpty },
  databases: { what: '"databases"', isMet: ({ homes }) => homes.size > 0 },
  router: { what: '"sharding.router": "application"', isMet: ({ sharding }) => sharding.router === "application" },
  tenancy: { what: 'tenant keys in "tenancy"', isMet: ({ tenancy }) => !!tenancy },
  sharding: {
    what: 'shard keys in "sharding"',
    isMet: ({ sharding: { keys, tables, keyspaces } }, schema) =>
      keys.length + tables.size + keyspaces.size > 0 || schema.tables.some(({ distribution }) => distribution),
  },
};

function held(checks: readonly (readonly [setting: string, notice: string | undefined])[]): Mismatches[] {
  const failed = checks.flatMap(([setting, notice]) => (notice ? [[setting, notice] as const] : []));
  const settings = digest(...checks.map(([setting]) => setting));
  return checks.length > 0 ? [{ settings, notices: Object.fromEntries(failed) }] : [];
}

/** The names in the settings that the schema lacks, and the rules that were turned on and have nothing to go on. */
export function mismatchesOf(settings: Settings, schema: ProjectSchema): Mismatches[] {
  const names = (schema.catalog.isEmpty ? [] : settings.mentions).map((mention) => {
    const problem = mismatchOf(mention, schema);
    return [JSON.stringify(mention), problem && `${mention.origin}: ${problem}`] as const;
  });
  const rules = settings.rules.flatMap(({ rule: { id, needs }, isAskedFor }) => {
    if (!needs || !isAskedFor) return [];
    const notice = `${id} is turned on, but finds nothing without ${NEEDS[needs].what}`;
    return [[id, NEEDS[needs].isMet(settings, schema) ? undefined : notice] as const];
  });
  return [...held(names), ...held(rules)];
}
