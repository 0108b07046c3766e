import { tableNamed } from "../config/references.ts";
import { dirname } from "node:path";
import type { Settings } from "../config/settings.ts";
import type { Builders } from "../libraries/builders/reader.ts";
import { exposureOf } from "../project/schema/hosting.ts";
import type { Context, Workspace } from "../project/workspace.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import type { ParseCache } from "../syntax/script/parse-cache.ts";
import { lintSource } from "./lint-source.ts";
import { buildersIn, mayHaveSql } from "./read-source.ts";
import type { Outcome } from "./result.ts";
import type { Subject } from "./statements.ts";

function failureOf(error: unknown, label: string): Outcome {
  return {
    failures: [error instanceof InputError ? error.message : `${label}: could not be linted: ${causeOf(error)}`],
  };
}

function buildersFor(path: string, text: string, { embedded }: Settings, workspace: Workspace): Builders[] {
  return embedded.builders ? buildersIn(path, text, () => workspace.inUse.around(dirname(path)).libraries) : [];
}

/** Undefined if the configuration ignores the file. No schema is searched for if the text can have no use for one. */
export function contextFor(path: string, text: string, workspace: Workspace): Promise<Context | undefined> {
  return workspace.contextOf(path, (settings) =>
    mayHaveSql(path, text, settings.embedded, buildersFor(path, text, settings, workspace)),
  );
}

export function subjectOf(path: string, text: string, context: Context, workspace: Workspace): Subject {
  const { schema, settings } = context;
  const catalog = schema.catalogFor(path);
  catalog.apply(settings.references);
  return {
    file: workspace.labelOf(path),
    path,
    imported: workspace.imported,
    majors: workspace.inUse.around(dirname(path)).majors,
    builders: buildersFor(path, text, settings, workspace),
    text,
    kind: context.kind,
    settings,
    catalog,
    laterSteps: () => schema.stepsAfter(path),
    sequel: () => schema.sequels.of(path, context.kind === "migration"),
    exposure: () => exposureOf(path, schema, workspace.inUse.around(dirname(path)).libraries),
    models: schema.models,
    hasSchema: !schema.catalog.isEmpty,
    packageDialect: context.packageDialect,
  };
}

/** Lints one file of a workspace. Whatever goes wrong is in the outcome. */
export async function lintFile(
  path: string,
  workspace: Workspace,
  read: () => string | undefined,
  parseCache?: ParseCache,
): Promise<Outcome> {
  try {
    const text = (await workspace.configuration.settingsFor(path)) && read();
    const context = text === undefined ? undefined : await contextFor(path, text, workspace);
    if (!context || text === undefined) return {};
    const result = await lintSource({ ...subjectOf(path, text, context, workspace), parseCache });
    // A function in a migration may use a table that a later one creates.
    const missingTables = result.missingTables?.filter((name) => !context.schema.defines(tableNamed(name)));
    return { result: { ...result, ...(missingTables && { missingTables }) }, ...context.remarks };
  } catch (error) {
    return failureOf(error, workspace.labelOf(path));
  }
}
