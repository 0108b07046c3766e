import { resolve } from "node:path";
import { findingsOf, summarise, type FileResult, type Run } from "../linter/result.ts";
import type { Workspace } from "../project/workspace.ts";
import { FORMATS } from "../report/index.ts";
import { count } from "../report/report.ts";
import { statisticsOf, statisticsTables } from "../report/statistics.ts";
import { describeMissingTables, describeUnanalysed } from "../report/summary.ts";
import { Baseline, baselineAbove, DEFAULT_BASELINE } from "../runner/baseline/baseline.ts";
import { InputError } from "../source/input-error.ts";
import type { LintOptions } from "./options.ts";
import { colorsFor, EXIT, say, write } from "./terminal.ts";

export function baselineOf({ baseline, updateBaseline }: LintOptions, { folders }: Workspace): Baseline | undefined {
  if (baseline === false && updateBaseline) throw new InputError("--update-baseline cannot be used with --no-baseline");
  if (baseline === false) return undefined;
  const path = baseline ?? baselineAbove(folders.cwd, folders) ?? (updateBaseline ? DEFAULT_BASELINE : undefined);
  return path === undefined ? undefined : new Baseline(resolve(path), folders.cwd, updateBaseline);
}

async function withoutAccepted(
  all: readonly FileResult[],
  baseline: Baseline,
  options: LintOptions,
): Promise<readonly FileResult[]> {
  if (options.updateBaseline) {
    await baseline.update(all);
    say(`wrote ${count(findingsOf(all).length, "finding")} to ${baseline.label}`);
    return all.map((file) => ({ ...file, findings: [] }));
  }
  const { files, accepted, stale } = baseline.apply(all);
  if (accepted > 0) say(`${baseline.label} accepts ${count(accepted, "finding")}`);
  for (const { file, rule, sql } of stale) say(`stale entry in ${baseline.label}: ${file}: ${rule}: ${sql}`);
  if (stale.length > 0) say("remove stale entries with --update-baseline");
  return files;
}

/** Applies the baseline to a run, and reports it. Returns the exit code. */
export async function conclude(
  run: Run,
  baseline: Baseline | undefined,
  options: LintOptions,
  workspace: Workspace,
): Promise<number> {
  const files = baseline ? await withoutAccepted(run.files, baseline, options) : run.files;
  const summary = summarise(files);
  const unanalysed = describeUnanalysed(run.files);
  const findings = findingsOf(files).filter(({ severity }) => !options.quiet || severity === "error");
  const statistics = options.statistics ? statisticsOf(findings) : undefined;
  const rules =
    options.format === "sarif"
      ? await workspace.configuration.configFor(workspace.flags.cwd).then(
          (config) => config.rules,
          () => [],
        )
      : [];
  const { format } = await FORMATS[options.format]();
  const colors = colorsFor(options.color, options.outputFile !== undefined);
  const hasNothingToShow = run.failures.length > 0 && files.length === 0 && options.format === "stylish";
  if (!hasNothingToShow)
    write(
      format({
        files,
        findings,
        summary: options.quiet ? { ...summary, warnings: 0 } : summary,
        statistics,
        unanalysed,
        failures: run.failures,
        rules,
        colors,
      }),
      options.outputFile,
    );

  const shown = options.outputFile === undefined ? options.format : undefined;
  const missingTables = describeMissingTables(files);
  const isSummed = shown === "stylish" || shown === "json";
  if (statistics && !isSummed) process.stderr.write(statisticsTables(statistics));
  if (unanalysed && !isSummed) say(unanalysed);
  if (missingTables && shown !== "stylish") say(missingTables);
  for (const message of [...run.notices, ...run.failures]) say(message);
  const hasTooManyWarnings = summary.warnings > (options.maxWarnings ?? Infinity);
  if (hasTooManyWarnings)
    say(`${count(summary.warnings, "warning")}, and --max-warnings allows ${options.maxWarnings}`);
  return run.failures.length > 0 ? EXIT.failure : summary.errors > 0 || hasTooManyWarnings ? EXIT.findings : EXIT.clean;
}
