import { tableNamed } from "../config/references.ts";
import { dirname } from "node:path";
import { exposureOf } from "../project/schema/hosting.ts";
import type { Context, Workspace } from "../project/workspace.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { languageOf } from "../source/paths.ts";
import type { ParseCache } from "../syntax/script/parse-cache.ts";
import { lintSource } from "./lint-source.ts";
import type { Outcome } from "./result.ts";
import { signsInProgram, type Signs } from "./signs.ts";
import type { Subject } from "./statements.ts";

function failureOf(error: unknown, label: string): Outcome {
  return {
    failures: [error instanceof InputError ? error.message : `${label}: could not be linted: ${causeOf(error)}`],
  };
}

export interface FileContext extends Context {
  readonly signs: Signs;
}

/** Undefined if the configuration ignores the file. No schema is searched for if the text can have no use for one. */
export async function contextFor(path: string, text: string, workspace: Workspace): Promise<FileContext | undefined> {
  const settings = await workspace.configuration.settingsFor(path);
  if (!settings) return undefined;
  const signs =
    languageOf(path) === "typescript"
      ? signsInProgram(path, text, settings.embedded, workspace.inUse.around(dirname(path)).libraries)
      : { builders: [], mayHoldSql: true };
  const context = await workspace.contextOf(path, signs.mayHoldSql);
  return context && { ...context, signs };
}

export function subjectOf(path: string, text: string, context: FileContext, workspace: Workspace): Subject {
  const { schema, settings } = context;
  const catalog = schema.catalogFor(path);
  catalog.apply(settings.references);
  return {
    file: workspace.labelOf(path),
    path,
    imported: workspace.imported,
    majors: workspace.inUse.around(dirname(path)).majors,
    builders: context.signs.builders,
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
    if (!context.signs.mayHoldSql)
      return {
        result: { file: workspace.labelOf(path), findings: [], statements: 0, analyzed: 0 },
        ...context.remarks,
      };
    const result = await lintSource({ ...subjectOf(path, text, context, workspace), parseCache });
    // A function in a migration may use a table that a later one creates.
    const missingTables = result.missingTables?.filter((name) => !context.schema.defines(tableNamed(name)));
    return { result: { ...result, ...(missingTables && { missingTables }) }, ...context.remarks };
  } catch (error) {
    return failureOf(error, workspace.labelOf(path));
  }
}
