import { resolve } from "node:path";
import { collect } from "../linter/result.ts";
import { Workspace } from "../project/workspace.ts";
import { lintPaths } from "../runner/lint-files.ts";
import { ResultCache } from "../runner/result-cache.ts";
import { baselineOf, conclude } from "./conclude.ts";
import { inputsOf, remarksOn } from "./inputs.ts";
import { flagsOf, type LintOptions } from "./options.ts";
import { guardSettings } from "./output-file.ts";
import { skipNotices } from "./skipped.ts";
import { progressLine } from "./terminal.ts";

/** One run of the linter. Returns the exit code. */
export async function lint(
  patterns: readonly string[],
  options: LintOptions,
  workspace = new Workspace(flagsOf(options)),
  cache = options.cache ? new ResultCache(process.cwd(), true) : undefined,
): Promise<number> {
  const baseline = baselineOf(options, workspace);
  const inputs = await inputsOf(patterns, options, workspace);
  await guardSettings(options.outputFile, inputs.paths, workspace.flags);
  // A wrong configuration is an error even where there is nothing to lint.
  if (inputs.paths.length === 0) await workspace.contextOf(resolve("stdin.sql"), false);
  const progress = progressLine();
  const run = collect([
    await remarksOn(inputs, options, workspace),
    ...(await lintPaths(inputs.paths, workspace, { cache, contents: inputs.contents, onProgress: progress.update })),
  ]);
  progress.clear();
  if (options.cache) cache?.save();
  const notices = [...run.notices, ...(await skipNotices(run, inputs, options, workspace))];
  return conclude({ ...run, notices }, baseline, options, workspace);
}
