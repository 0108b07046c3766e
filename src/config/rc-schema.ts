import * as v from "valibot";
import type { Rule } from "../../rules/rule.ts";
import { DIALECTS } from "../syntax/dialect.ts";

export const LEVELS = ["off", "warn", "error"] as const;

export type Level = (typeof LEVELS)[number];

const Text = v.pipe(v.string(), v.nonEmpty("expected some text, not an empty string"));
const Texts = v.union([Text, v.array(Text)]);
const Column = v.pipe(v.string(), v.regex(/^([^.]+\.){1,2}[^.]+$/, "expected table.column, or schema.table.column"));
const LevelSpec = v.picklist(LEVELS);

function key<Schema extends v.GenericSchema>(schema: Schema, description: string): v.OptionalSchema<Schema, undefined> {
  return v.optional(v.pipe(schema, v.description(description)) as v.GenericSchema as Schema);
}

export type RuleSetting = Level | readonly [Level] | readonly [Level, unknown];

function rulesSpec(
  rules: readonly Rule[],
): v.GenericSchema<unknown, Readonly<Record<string, RuleSetting | undefined>>> {
  const settingOf = (rule: Rule): v.GenericSchema =>
    v.union([LevelSpec, v.strictTuple([LevelSpec, v.optional(rule.options ?? v.looseObject({}))])]);
  return v.strictObject(
    Object.fromEntries(rules.map((rule) => [rule.id, key(settingOf(rule), rule.summary)])),
  ) as never;
}

const ShardingSpec = v.strictObject({
  keys: key(Texts, "A table is sharded if it has one of these columns. With no schema, every table is."),
  tables: key(
    v.record(v.string(), v.union([Text, v.pipe(v.array(Text), v.minLength(1))])),
    "Each table's shard key. A list is one composite key.",
  ),
  reference: key(Texts, "Tables that are copied to every shard."),
  vschema: key(v.union([Text, v.record(v.string(), Text)]), "A Vitess VSchema file, or one for each keyspace."),
  router: key(
    v.picklist(["database", "application"]),
    "With application, the results of several shards are only concatenated.",
  ),
});

const TenancySpec = v.strictObject({
  keys: key(Texts, "The columns that name a row's tenant. Any one of them scopes a row."),
  global: key(Texts, "Tables that belong to no tenant."),
  exempt: key(Texts, "Files that may span tenants. Migrations, seeds and tests always may."),
  rowSecurity: key(v.boolean(), "False if the application's role bypasses row-level security."),
});

const SCOPED = {
  dialect: key(v.picklist(DIALECTS), "The SQL dialect. Without it, it is inferred for each file."),
  pedantic: key(v.boolean(), "Also show doubtful findings, whose shape is more often meant than not."),
  schema: key(Texts, "DDL, dumps, migrations or models. An empty list turns off the search for them."),
  references: key(
    v.record(Column, Column),
    "Foreign keys that the schema lacks, each from table.column to table.column.",
  ),
  tenancy: key(TenancySpec, "Whose rows the tables hold, where tenants share one database."),
  sharding: key(ShardingSpec, "How tables are sharded."),
  databases: key(v.record(v.string(), v.array(Text)), "The tables of each database."),
  embedded: key(
    v.strictObject({ tags: v.optional(Texts), functions: v.optional(Texts), builders: v.optional(v.boolean()) }),
    "Your own tags and functions that take SQL, and whether query builders and ORMs are read.",
  ),
};

const Base = v.strictObject({
  $schema: v.optional(v.string()),
  extends: key(Text, "recommended, strict, or the path of another configuration file."),
  ignore: key(Texts, "Files to skip, on top of .gitignore and node_modules."),
  plugins: key(Texts, "Modules that export further rules."),
  ...SCOPED,
});

/** The keys that an override may set too. */
export type ScopedRc = Pick<v.InferOutput<typeof Base>, keyof typeof SCOPED> & {
  readonly rules?: Readonly<Record<string, RuleSetting | undefined>> | undefined;
};

export type Rc = v.InferOutput<typeof Base> &
  ScopedRc & { readonly overrides?: readonly (ScopedRc & { readonly files: string | string[] })[] | undefined };

/** The validator of a `.sqllintrc`, from which its JSON Schema is generated too. */
export function rcSchema(rules: readonly Rule[]): v.GenericSchema<unknown, Rc> {
  const scoped = { ...SCOPED, rules: key(rulesSpec(rules), "Each rule's level, or its level and options.") };
  return v.strictObject({
    ...Base.entries,
    ...scoped,
    overrides: key(v.array(v.strictObject({ files: Texts, ...scoped })), "Settings for some files. A later one wins."),
  });
}

export function listOf(value: string | readonly string[] | undefined): readonly string[] {
  return typeof value === "string" ? [value] : (value ?? []);
}
