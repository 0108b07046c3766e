import { watch as watchFiles } from "chokidar";
import { existsSync, statSync } from "node:fs";
import { basename, resolve } from "node:path";
import { wantedBy } from "../project/files/selection.ts";
import { GitIgnore } from "../project/gitignore.ts";
import { Workspace } from "../project/workspace.ts";
import { baselineAbove, DEFAULT_BASELINE } from "../runner/baseline/baseline.ts";
import { ResultCache } from "../runner/result-cache.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { isWithin, languageOf } from "../source/paths.ts";
import { requestOf } from "./inputs.ts";
import { lint } from "./lint.ts";
import { flagsOf, STDIO, type LintOptions } from "./options.ts";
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
  const noteInput = (path: string): void => {
    const isOutside = !roots.some((root) => isWithin(path, root));
    if (isOutside && !inputs.has(path) && statSync(path, { throwIfNoEntry: false })?.isFile()) watcher.add(path);
    inputs.add(path);
  };
  noteInput(resolve(options.baseline || (baselineAbove(flags.cwd, folders) ?? DEFAULT_BASELINE)));
  let wake = (): void => undefined;
  watcher.on("error", (error) => say(`--watch: ${causeOf(error)}`));
  watcher.on("all", (_, path) => {
    if (languageOf(path) || inputs.has(path) || /^\.(sqllintrc|gitignore)|\.prisma$/.test(basename(path))) wake();
  });
  await new Promise<void>((ready) => watcher.once("ready", ready));
  for (;;) {
    const changed = new Promise<void>((done) => (wake = done));
    say("linting");
    await lint(patterns, options, new Workspace(flags, noteInput), cache).catch((error: unknown) =>
      say(causeOf(error)),
    );
    say("watching for changes");
    await changed;
    await new Promise((done) => setTimeout(done, SETTLE_MS));
  }
}
