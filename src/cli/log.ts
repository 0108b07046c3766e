import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { LOG_FORMATS } from "../libraries/logs/index.ts";
import { contextFor, subjectOf } from "../linter/lint-file.ts";
import { collect, type Outcome } from "../linter/result.ts";
import { Workspace } from "../project/workspace.ts";
import { count } from "../report/report.ts";
import { lintShapes } from "../runner/logs/lint-shapes.ts";
import { LIMITS, Shapes, type Shape } from "../runner/logs/shapes.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { readLog } from "../source/logs/read-log.ts";
import { baselineOf, conclude } from "./conclude.ts";
import { flagsOf, STDIO, type LintOptions } from "./options.ts";
import { guardSettings } from "./output-file.ts";
import { progressLine, say, type Progress } from "./terminal.ts";

interface Reading extends Outcome {
  readonly file: string;
  /** Undefined if the log could not be read. */
  readonly statements: number | undefined;
}

async function* withProgress(input: AsyncIterable<Buffer>, file: string, progress: Progress): AsyncIterable<Buffer> {
  let bytes = 0;
  for await (const chunk of input) {
    bytes += chunk.length;
    progress.show(`Reading ${file}: ${Math.round(bytes / 2 ** 20)} MB`);
    yield chunk;
  }
}

async function gather(path: string, file: string, shapes: Shapes, progress: Progress): Promise<Reading> {
  let [statements, runs] = [0, 0];
  try {
    const input = withProgress(path === STDIO ? process.stdin : createReadStream(path), file, progress);
    const { formats, notices } = await readLog(input, LOG_FORMATS, (entry) => {
      const found = shapes.add(entry, file);
      statements += found;
      runs += found * entry.runs;
    });
    const read = statements > 0 ? [`read ${count(runs, "run")} (${formats.join(", ")})`] : [];
    return {
      file,
      statements,
      notices: [...read, ...notices].map((notice) => `${file}: ${notice}`),
      failures: statements > 0 ? [] : [`${file}: no SQL statement was found in it`],
    };
  } catch (error) {
    return { file, statements: statements || undefined, failures: [`${file}: cannot be read: ${causeOf(error)}`] };
  }
}

function limitNotices(shapes: readonly Shape[]): string[] {
  const limits = `${count(LIMITS.shapes, "shape")} or ${count(LIMITS.characters, "character")} in all`;
  return shapes
    .filter(({ obstacle }) => obstacle === "limit")
    .map(
      ({ file, line }) =>
        `${file}:${line}: past the limit of ${limits}, new ones are not analysed; lint the log in parts`,
    );
}

function sayFormats(): void {
  say("these logs can be read, and this turns each on:");
  for (const { name, howToEnable } of LOG_FORMATS) say(`  ${name}: ${howToEnable}`);
}

/** Lints the statements in logs, under the settings and the schema of the working folder. Returns the exit code. */
export async function lintLogs(named: readonly string[], options: LintOptions): Promise<number> {
  if (named.length === 0 && process.stdin.isTTY) throw new InputError("--log needs a file, or a log on standard input");
  const workspace = new Workspace(flagsOf(options));
  const baseline = baselineOf(options, workspace);
  await guardSettings(options.outputFile, [], workspace.flags);
  const place = resolve("(log)");
  const context = await contextFor(place, "", workspace);
  if (!context) throw new InputError("--log takes the settings of the working folder, which the configuration ignores");

  const shapes = new Shapes(context.settings.dialect ?? context.packageDialect);
  const progress = progressLine();
  const readings: Reading[] = [];
  for (const path of new Set(named.length > 0 ? named.map((name) => (name === STDIO ? name : resolve(name))) : [STDIO]))
    readings.push(await gather(path, path === STDIO ? "stdin" : workspace.labelOf(path), shapes, progress));

  const { all } = shapes;
  const files = readings.filter(({ statements }) => statements).map(({ file }) => file);
  const results = await lintShapes(all, files, subjectOf(place, "", context, workspace), (done) =>
    progress.show(`Linting: ${done} of ${all.length} shapes`),
  );
  progress.clear();
  const outcomes = [
    context.remarks,
    ...readings,
    { notices: limitNotices(all) },
    ...results.map((result) => ({ result })),
  ];
  const code = await conclude(collect(outcomes), baseline, options, workspace);
  if (readings.some(({ statements }) => statements === 0)) sayFormats();
  return code;
}
