import { watch as watchFiles } from "chokidar";
import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { wantedBy } from "../project/files/selection.ts";
import { GitIgnore } from "../project/gitignore.ts";
import { Workspace } from "../project/workspace.ts";
import { baselineAbove, DEFAULT_BASELINE } from "../runner/baseline/baseline.ts";
import { ResultCache } from "../runner/result-cache.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { isSourceFile, isWithin } from "../source/paths.ts";
import { requestOf } from "./inputs.ts";
import { lint } from "./lint.ts";
import { flagsOf, STDIO, type LintOptions } from "./options.ts";
import { isSettingsFile, OutsideInputs } from "./outside-inputs.ts";
import { say } from "./terminal.ts";

const SETTLE_MS = 80;

/** Lints, and lints again whenever a file or its settings change. It never returns. */
export async function watch(patterns: readonly string[], options: LintOptions): Promise<never> {
  if (patterns.includes(STDIO)) throw new InputError("standard input cannot be watched");
  const flags = flagsOf(options);
  const cache = new ResultCache(flags.cwd, !!options.cache);
  const inputs = new Set<string>();
  const { folders } = new Workspace(flags);
  const gitignore = new GitIgnore(folders);
  const wanted = await wantedBy(requestOf(patterns, options), flags.cwd);
  const roots = [flags.cwd, ...wanted.map(({ root }) => root).filter((root) => existsSync(root))];
  const watcher = watchFiles(roots, {
    ignoreInitial: true,
    followSymlinks: false,
    ignored: (path, stats) => !!stats?.isDirectory() && !roots.includes(path) && gitignore.ignores(path, true),
  });
  const baseline = resolve(options.baseline || (baselineAbove(flags.cwd, folders) ?? DEFAULT_BASELINE));
  const report = options.outputFile && resolve(options.outputFile);
  const top = folders.upToProject(flags.cwd).at(-1) ?? flags.cwd;
  let wake = (): void => undefined;
  watcher.on("error", (error) => say(`--watch: ${causeOf(error)}`));
  watcher.on("all", (_, path) => {
    if (path !== report && (isSourceFile(path) || isSettingsFile(path) || inputs.has(path))) wake();
  });
  await new Promise<void>((ready) => watcher.once("ready", ready));
  for (;;) {
    const changed = new Promise<void>((done) => (wake = done));
    const outside = new OutsideInputs(top, wake);
    const noteInput = (path: string): void => {
      if (roots.some((root) => isWithin(path, root))) inputs.add(path);
      else outside.add(path);
    };
    noteInput(baseline);
    say("linting");
    await lint(patterns, options, new Workspace(flags, noteInput), cache).catch((error: unknown) =>
      say(causeOf(error)),
    );
    say("watching for changes");
    await changed;
    outside.close();
    await new Promise((done) => setTimeout(done, SETTLE_MS));
  }
}
