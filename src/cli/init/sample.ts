import { digest } from "../../config/package.ts";
import { filtersIn, type Filters } from "../../linter/filters.ts";
import { contextFor, subjectOf } from "../../linter/lint-file.ts";
import { compareText } from "../../linter/result.ts";
import { textOfFile } from "../../project/files/read-text.ts";
import type { Context, Workspace } from "../../project/workspace.ts";
import { kindOfPath } from "../../source/file-kind.ts";

const MAX_FILES = 200;
const MAX_QUERIES = 1500;
/** Of text that is parsed, whether or not it turns out to hold a query. */
const MAX_CHARACTERS = 3_000_000;
/** So that no one file, such as a dump's functions, speaks for the project. */
const MAX_QUERIES_OF_FILE = 60;

export interface SampledFile {
  readonly context: Context;
  readonly queries: readonly Filters[];
}

/** An order that is spread over all folders, and the same in every run. */
function shuffled(paths: readonly string[], workspace: Workspace): string[] {
  return paths
    .map((path) => ({ path, rank: digest(workspace.labelOf(path)) }))
    .sort((a, b) => compareText(a.rank, b.rank))
    .map(({ path }) => path);
}

async function read(path: string, workspace: Workspace): Promise<(SampledFile & { size: number }) | undefined> {
  try {
    const text = textOfFile(path, workspace.labelOf(path));
    const context = text === undefined ? undefined : await contextFor(path, text, workspace);
    if (text === undefined || context?.kind !== "other" || context.schema.catalog.isEmpty) return undefined;
    if (!context.signs.mayHoldSql) return undefined;
    const queries = await filtersIn(subjectOf(path, text, context, workspace));
    return { context, queries: queries.slice(0, MAX_QUERIES_OF_FILE), size: text.length };
  } catch {
    // Linting the file meets the same fault, and reports it.
    return undefined;
  }
}

/** Some of the application's files that hold queries: no migrations, seeds or tests. */
export async function sampleOf(paths: readonly string[], workspace: Workspace): Promise<SampledFile[]> {
  const application = paths.filter((path) => kindOfPath(workspace.labelOf(path)) === "other");
  const sample: SampledFile[] = [];
  let queries = 0;
  let characters = 0;
  for (const path of shuffled(application, workspace)) {
    if (sample.length >= MAX_FILES || queries >= MAX_QUERIES || characters >= MAX_CHARACTERS) break;
    const file = await read(path, workspace);
    characters += file?.size ?? 0;
    if (!file?.queries.length) continue;
    sample.push(file);
    queries += file.queries.length;
  }
  return sample;
}
