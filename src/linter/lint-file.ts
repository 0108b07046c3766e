import { catalogFor } from "../project/schemas.ts";
import type { Context, Workspace } from "../project/workspace.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import type { ParseCache } from "../syntax/script/parse-cache.ts";
import { lintSource } from "./lint-source.ts";
import type { Outcome } from "./result.ts";
import type { Subject } from "./statements.ts";

function failureOf(error: unknown, label: string): Outcome {
  return {
    failures: [error instanceof InputError ? error.message : `${label}: could not be linted: ${causeOf(error)}`],
  };
}

export function subjectOf(path: string, text: string, context: Context, workspace: Workspace): Subject {
  const { schema } = context.schema;
  return {
    file: workspace.labelOf(path),
    text,
    settings: context.settings,
    catalog: catalogFor(path, schema),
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
    const context = await workspace.contextOf(path);
    const text = context && read();
    if (!context || text === undefined) return {};
    return {
      result: await lintSource({ ...subjectOf(path, text, context, workspace), parseCache }),
      ...context.remarks,
    };
  } catch (error) {
    return failureOf(error, workspace.labelOf(path));
  }
}
