import { resolve } from "node:path";
import * as v from "valibot";
import type { Rule } from "../../rules/rule.ts";
import type { Keyspace, ShardingSettings } from "../catalog/sharding.ts";
import type { TenancySettings } from "../catalog/tenancy.ts";
import { readVSchema } from "../catalog/vschema.ts";
import { readJson } from "../source/data-file.ts";
import { InputError } from "../source/input-error.ts";
import { relativePath } from "../source/paths.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { EmbeddedNames } from "../typescript/recognise.ts";
import type { Config, Layer } from "./load-rc.ts";
import { mentionsIn, type Mention } from "./mentions.ts";
import { digest } from "./package.ts";
import { listOf, type Level, type RuleSetting, type ScopedRc } from "./rc-schema.ts";
import { referencesOf, type Reference } from "./references.ts";
import { unknownName } from "./validate.ts";

/** The flags that override a configuration file. Their paths are relative to `cwd`. */
export interface Flags {
  readonly cwd: string;
  readonly config?: string | undefined;
  readonly dialect?: Dialect | undefined;
  readonly schema?: readonly string[] | undefined;
  readonly rules?: Readonly<Record<string, Level>> | undefined;
}

export interface ActiveRule {
  readonly rule: Rule;
  readonly severity: "error" | "warning";
  readonly options: unknown;
  /** The rc or a flag names it, and not only a preset. */
  readonly isAskedFor?: boolean;
}

export interface SchemaPatterns {
  readonly patterns: readonly string[];
  readonly folder: string;
  readonly label: string;
}

/** All that the configuration says of one file. */
export interface Settings {
  readonly dialect: Dialect | undefined;
  /** Undefined if the schema is to be looked for. */
  readonly schema: SchemaPatterns | undefined;
  /** The changes that add the foreign keys of `references`. */
  readonly references: readonly Reference[];
  /** Undefined where no tenant key is set. */
  readonly tenancy: TenancySettings | undefined;
  readonly sharding: ShardingSettings;
  readonly homes: ReadonlyMap<string, string>;
  readonly embedded: EmbeddedNames & { readonly builders: boolean };
  readonly rules: readonly ActiveRule[];
  /** Whether doubtful findings are shown. */
  readonly isPedantic: boolean;
  /** The ids of the rules that exist and are off. */
  readonly rulesOff: ReadonlySet<string>;
  readonly mentions: readonly Mention[];
  /** What is amiss in the configuration, whatever the schema. */
  readonly notices: readonly string[];
  /** Equal for settings that give equal results. */
  readonly digest: string;
}

function lower(names: string | readonly string[] | undefined): string[] {
  return listOf(names).map((name) => name.toLowerCase());
}

/** What the last layer that speaks of it says. */
function latest<T>(layers: readonly Layer[], of: (rc: ScopedRc) => T): T | undefined {
  return layers.map(({ rc }) => of(rc)).findLast((each) => each !== undefined);
}

function presetLevelOf({ level }: Rule, { isStrict }: Config): Level {
  if (level !== "strict") return level;
  return isStrict ? "warn" : "off";
}

function activeRules(config: Config, settings: readonly (readonly [string, RuleSetting | undefined])[]): ActiveRule[] {
  return config.rules.flatMap((rule) => {
    const own = settings.flatMap(([id, setting]) =>
      id === rule.id && setting ? [typeof setting === "string" ? ([setting] as const) : setting] : [],
    );
    const level = own.at(-1)?.[0] ?? presetLevelOf(rule, config);
    if (level === "off") return [];
    // A later level alone keeps the options that came before it.
    const given = own.findLast((setting) => setting[1] !== undefined)?.[1];
    return {
      rule,
      severity: level === "error" ? level : "warning",
      options: given ?? (rule.options && v.parse(rule.options, {})),
      isAskedFor: own.length > 0,
    };
  });
}

function readKeyspaces(layer: Layer | undefined, cwd: string, onInput: (path: string) => void): Map<string, Keyspace> {
  const vschema = layer?.rc.sharding?.vschema ?? {};
  return new Map(
    Object.entries(typeof vschema === "string" ? { "": vschema } : vschema).flatMap(([name, file]) => {
      const path = resolve(layer?.folder ?? cwd, file);
      onInput(path);
      return [...readVSchema(readJson(path, relativePath(cwd, path)), name, relativePath(cwd, path))];
    }),
  );
}

function vschemaNotices(layer: Layer | undefined, { keyspaces }: ShardingSettings): string[] {
  const shardsAny = [...keyspaces.values()].some((tables) => [...tables.values()].some(Boolean));
  return layer && !shardsAny
    ? [`${layer.label}: sharding.vschema: it shards no table; is "sharded": true missing?`]
    : [];
}

/** An override may give the keys for its files alone, and an empty list turns tenancy off on purpose. */
function keylessTenancyNotices({ layers }: Config): string[] {
  const tenanciesOf = ({ rc }: Layer): NonNullable<ScopedRc["tenancy"]>[] =>
    [rc, ...(rc.overrides ?? [])].flatMap(({ tenancy }) => tenancy ?? []);
  const layer = layers.findLast((each) => tenanciesOf(each).length > 0);
  const hasKeys = layers.flatMap(tenanciesOf).some(({ keys }) => keys !== undefined);
  return layer && !hasKeys ? [`${layer.label}: tenancy: it has no "keys", so no table is checked`] : [];
}

function shardingOf(layers: readonly Layer[], keyspaces: ShardingSettings["keyspaces"]): ShardingSettings {
  return {
    keys: lower(latest(layers, (rc) => rc.sharding?.keys)),
    tables: new Map(
      layers
        .flatMap(({ rc }) => Object.entries(rc.sharding?.tables ?? {}))
        .map(([table, key]) => [table.toLowerCase(), lower(key)]),
    ),
    spellings: new Map(
      layers
        .flatMap(({ rc }) => [...listOf(rc.sharding?.keys), ...Object.values(rc.sharding?.tables ?? {}).flat()])
        .map((key) => [key.toLowerCase(), key]),
    ),
    reference: new Set(layers.flatMap(({ rc }) => lower(rc.sharding?.reference))),
    keyspaces,
    router: latest(layers, (rc) => rc.sharding?.router) ?? "database",
  };
}

function tenancyOf(layers: readonly Layer[], isExempt: boolean): TenancySettings | undefined {
  const all = layers.flatMap(({ rc }) => rc.tenancy ?? []);
  const keys = listOf(all.findLast((each) => each.keys !== undefined)?.keys);
  if (keys.length === 0) return undefined;
  return {
    keys: lower(keys),
    spellings: new Map(keys.map((key) => [key.toLowerCase(), key])),
    global: new Set(all.flatMap((each) => lower(each.global))),
    isExempt,
    rowSecurity: all.findLast((each) => each.rowSecurity !== undefined)?.rowSecurity ?? true,
  };
}

function asPlainData(key: string, value: unknown): unknown {
  if (key === "rule") return (value as Rule).id;
  return value instanceof Map || value instanceof Set ? [...value] : value;
}

/** Merges the layers and overrides that apply to a file, in order, and then the flags. */
export function mergeSettings(
  config: Config,
  applying: readonly Layer[],
  flags: Flags,
  onInput: (path: string) => void,
  isExempt = false,
): Settings {
  const known = config.rules.map(({ id }) => id);
  const unknown = Object.keys(flags.rules ?? {}).find((id) => !known.includes(id));
  if (unknown !== undefined) throw new InputError(`--rule: ${unknownName("rule", unknown, known)}`);
  const own: ScopedRc = { dialect: flags.dialect, schema: flags.schema && [...flags.schema], rules: flags.rules };
  const layers = [...applying, { rc: own, folder: flags.cwd, globFolder: flags.cwd, label: "--schema" }];
  const last = (has: (rc: ScopedRc) => unknown): Layer | undefined =>
    layers.findLast(({ rc }) => has(rc) !== undefined);

  const schemaLayer = last(({ schema }) => schema);
  const vschemaLayer = last((rc) => rc.sharding?.vschema);
  const sharding = shardingOf(layers, readKeyspaces(vschemaLayer, flags.cwd, onInput));
  const rules = activeRules(
    config,
    layers.flatMap(({ rc }) => Object.entries(rc.rules ?? {})),
  );
  const settings = {
    dialect: latest(layers, ({ dialect }) => dialect),
    schema: schemaLayer && {
      patterns: listOf(schemaLayer.rc.schema),
      folder: schemaLayer.folder,
      label: schemaLayer.label,
    },
    references: referencesOf(layers.map(({ rc }) => rc.references)),
    tenancy: tenancyOf(layers, isExempt),
    sharding,
    homes: new Map(
      Object.entries(latest(layers, ({ databases }) => databases) ?? {}).flatMap(([home, tables]) =>
        lower(tables).map((table) => [table, home] as const),
      ),
    ),
    embedded: {
      tags: layers.flatMap(({ rc }) => listOf(rc.embedded?.tags)),
      functions: layers.flatMap(({ rc }) => listOf(rc.embedded?.functions)),
      builders: latest(layers, ({ embedded }) => embedded?.builders) ?? true,
    },
    rules,
    isPedantic: latest(layers, ({ pedantic }) => pedantic) ?? config.isStrict,
    rulesOff: new Set(known.filter((id) => !rules.some(({ rule }) => rule.id === id))),
  };
  return {
    ...settings,
    mentions: mentionsIn(layers),
    notices: [...config.notices, ...vschemaNotices(vschemaLayer, sharding), ...keylessTenancyNotices(config)],
    digest: digest(JSON.stringify(settings, asPlainData), ...config.pluginSources.values()),
  };
}
