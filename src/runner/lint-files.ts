import type { Outcome } from "../linter/result.ts";
import { textOfFile } from "../project/files/read-text.ts";
import type { Workspace } from "../project/workspace.ts";
import { lintOne, takeNext, type Done, type Queue } from "./queue.ts";
import { keyOf, type ResultCache } from "./result-cache.ts";
import { startWorkers } from "./workers.ts";

interface RunOptions {
  readonly cache?: ResultCache | undefined;
  /** The bytes to lint in place of what is on disk. */
  readonly contents?: ReadonlyMap<string, Buffer> | undefined;
  readonly onProgress?: ((done: number, total: number) => void) | undefined;
}

async function cached(
  path: string,
  workspace: Workspace,
  cache: ResultCache,
  bytes: Buffer | undefined,
): Promise<Outcome | undefined> {
  try {
    const file = workspace.labelOf(path);
    const [key, result] = cache.get(file) ?? [];
    const context = key && (await workspace.contextOf(path, key.mayHoldSql));
    const text = context && textOfFile(path, file, bytes);
    if (!key || !result || !context || text === undefined) return undefined;
    const isSame = keyOf(context, text, key.mayHoldSql).digest === key.digest;
    return isSame && workspace.imported.areCurrent(result.dependencies) ? { result, ...context.remarks } : undefined;
  } catch {
    // Linting the file meets the same fault, and reports it.
    return undefined;
  }
}

async function drain(queue: Queue, workspace: Workspace, { contents, onProgress }: RunOptions): Promise<Done[]> {
  const { paths } = queue;
  const helpers = contents ? [] : startWorkers(queue);
  const done = new Map<number, Done>();
  const lint = async (index: number): Promise<void> =>
    void done.set(index, await lintOne(index, queue, workspace, contents?.get(paths[index] ?? "")));
  for (let index; (index = takeNext(queue)) !== undefined;) {
    onProgress?.(index, paths.length);
    await lint(index);
  }
  for (const helper of helpers) {
    if (done.size < paths.length) for (const each of await helper.done) done.set(each.index, each);
    helper.stop();
  }
  for (const index of paths.keys()) if (!done.has(index)) await lint(index);
  return [...done.values()];
}

/** Lints files, and gives their outcomes in the order of `paths`, however the work was shared. */
export async function lintPaths(
  paths: readonly string[],
  workspace: Workspace,
  options: RunOptions = {},
): Promise<Outcome[]> {
  const { cache, contents } = options;
  const outcomes = new Map<string, Outcome | undefined>();
  if (cache) for (const path of paths) outcomes.set(path, await cached(path, workspace, cache, contents?.get(path)));
  const queue = {
    flags: workspace.flags,
    paths: paths.filter((path) => !outcomes.get(path)),
    next: new Int32Array(new SharedArrayBuffer(4)),
    needsKeys: !!cache,
  };
  for (const { index, outcome, key } of await drain(queue, workspace, options)) {
    outcomes.set(queue.paths[index] ?? "", outcome);
    // Asking also tells this workspace of the files that another thread read.
    if (key && outcome.result && workspace.imported.areCurrent(outcome.result.dependencies))
      cache?.set(key, outcome.result);
  }
  return paths.map((path) => outcomes.get(path) ?? {});
}
