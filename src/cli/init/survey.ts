import { dirname, join } from "node:path";
import { readSchemaFile } from "../../catalog/schema.ts";
import type { Filters } from "../../linter/filters.ts";
import type { ProjectSchema } from "../../project/schema/project-schema.ts";
import { NO_SCHEMA } from "../../project/schema/schemas.ts";
import { isSqlFile } from "../../project/schema/source.ts";
import type { Context, Workspace } from "../../project/workspace.ts";
import { groupedBy } from "../../source/group-by.ts";
import { dialectOfText } from "../../source/infer-dialect.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { Links } from "./links.ts";
import { sampleOf, type SampledFile } from "./sample.ts";
import { tenantsOf, type Tenants } from "./tenants.ts";

/** What a folder shows of the settings that it needs. */
export interface Survey {
  /** Of several, the most used one that has tenants. */
  readonly schema: ProjectSchema;
  readonly isOnlySchema: boolean;
  /** Undefined unless every schema has the same. */
  readonly dialect: Dialect | undefined;
  readonly tenants: Tenants;
  readonly vschema: string | undefined;
}

type Ground = Pick<Context, "schema" | "packageDialect">;

function dialectOf({ schema, packageDialect }: Ground): Dialect | undefined {
  if (packageDialect) return packageDialect;
  const scripts = schema.sources.flatMap(({ files }) => files).filter(isSqlFile);
  return scripts.map((path) => dialectOfText(readSchemaFile(path).text)).find(Boolean);
}

/** Where no query leads to a schema, one file of each package does. */
async function packageContexts(paths: readonly string[], workspace: Workspace): Promise<SampledFile[]> {
  const found: SampledFile[] = [];
  for (const [path] of groupedBy(paths, (each) => workspace.packages.around(dirname(each))).values()) {
    const context = path === undefined ? undefined : await workspace.contextOf(path);
    if (context?.kind !== "test" && context?.schema.tables.length) found.push({ context, queries: [] });
  }
  return found;
}

/** The sample's queries for each schema, the most used first. */
function bySchema(sample: readonly SampledFile[]): (Ground & { readonly queries: Filters[] })[] {
  return [...groupedBy(sample, ({ context }) => context.schema).values()]
    .flatMap((files) => (files[0] ? { ...files[0].context, queries: files.flatMap(({ queries }) => queries) } : []))
    .sort((a, b) => b.queries.length - a.queries.length || b.schema.tables.length - a.schema.tables.length);
}

function tenantsIn(schema: ProjectSchema, queries: readonly Filters[]): Tenants {
  const tables = schema.tables.filter(({ isPartition }) => !isPartition);
  return tenantsOf({ tables, links: new Links(tables, schema.catalog), queries });
}

function vschemaNear({ sources }: ProjectSchema, { flags, folders }: Workspace): string | undefined {
  const places = sources.flatMap(({ places, home }) => [home, ...places.map((place) => dirname(place)), ...places]);
  const folder = [flags.cwd, ...places].find((each) => folders.namesIn(each).has("vschema.json"));
  return folder && join(folder, "vschema.json");
}

/** `paths` are the files that the new rc will be for. */
export async function survey(paths: readonly string[], workspace: Workspace): Promise<Survey> {
  const top = await workspace.contextOf(join(workspace.flags.cwd, "query.sql"));
  const own = top?.schema.sources.length ? [{ context: top, queries: [] }] : [];
  const sample = [...own, ...(await sampleOf(paths, workspace))];
  const used = bySchema(sample.length > 0 ? sample : await packageContexts(paths, workspace));
  const judged = used.map(({ schema, queries }) => ({ schema, tenants: tenantsIn(schema, queries) }));
  const { schema, tenants } = judged.find((each) => each.tenants.chosen.length > 0) ??
    judged[0] ?? { schema: NO_SCHEMA.schema, tenants: tenantsIn(NO_SCHEMA.schema, []) };
  const [dialect, otherDialect] = new Set(used.flatMap((each) => dialectOf(each) ?? []));
  return {
    schema,
    isOnlySchema: used.length === 1 && schema === top?.schema,
    dialect: otherDialect ? undefined : (dialect ?? top?.packageDialect),
    tenants,
    vschema: vschemaNear(schema, workspace),
  };
}
