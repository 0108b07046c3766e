import type { Flags } from "../config/settings.ts";
import { contextFor, lintFile } from "../linter/lint-file.ts";
import type { Outcome } from "../linter/result.ts";
import { textOfFile } from "../project/files/read-text.ts";
import type { Workspace } from "../project/workspace.ts";
import { keyOf, type CacheKey } from "./result-cache.ts";

/** Files that several threads work through together. */
export interface Queue {
  readonly flags: Flags;
  readonly paths: readonly string[];
  /** The index of the next file that no thread has taken. */
  readonly next: Int32Array;
  readonly needsKeys: boolean;
}

export interface Done {
  readonly index: number;
  readonly outcome: Outcome;
  /** The cache key of the very text that was linted. */
  readonly key: CacheKey | undefined;
}

async function cacheKey(path: string, text: string, workspace: Workspace): Promise<CacheKey | undefined> {
  const context = await contextFor(path, text, workspace);
  return context && keyOf(context, text, context.signs.mayHoldSql);
}

export async function lintOne(index: number, queue: Queue, workspace: Workspace, bytes?: Buffer): Promise<Done> {
  const path = queue.paths[index] ?? "";
  let text: string | undefined;
  const outcome = await lintFile(path, workspace, () => (text = textOfFile(path, workspace.labelOf(path), bytes)));
  return {
    index,
    outcome,
    key: queue.needsKeys && outcome.result && text !== undefined ? await cacheKey(path, text, workspace) : undefined,
  };
}

export function takeNext({ next, paths }: Queue): number | undefined {
  const index = Atomics.add(next, 0, 1);
  return index < paths.length ? index : undefined;
}
