import { statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { PACKAGE_ROOT } from "../config/package.ts";
import { languageOf } from "../source/paths.ts";
import type { Done, Queue } from "./queue.ts";

/** A worker loads and warms up its own parser, which takes about as long as linting this much SQL. */
const BYTES_PER_WORKER = 1_000_000;
const MAX_WORKERS = 7;
const SAMPLE = 64;

function estimatedBytes(paths: readonly string[]): number {
  const step = Math.max(1, Math.floor(paths.length / SAMPLE));
  const sample = paths.filter((_, index) => index % step === 0);
  const weight = (path: string): number =>
    (statSync(path, { throwIfNoEntry: false })?.size ?? 0) / (languageOf(path) === "sql" ? 1 : 20);
  return (sample.reduce((sum, path) => sum + weight(path), 0) / sample.length) * paths.length;
}

function workerCount(paths: readonly string[]): number {
  const asked = Number.parseInt(process.env.SQLLINT_WORKERS ?? "", 10);
  if (asked >= 0) return Math.min(asked, MAX_WORKERS);
  try {
    return paths.length < 2
      ? 0
      : Math.min(
          availableParallelism() - 1,
          MAX_WORKERS,
          paths.length - 1,
          Math.floor(estimatedBytes(paths) / BYTES_PER_WORKER),
        );
  } catch {
    return 0;
  }
}

interface Helper {
  /** What the worker finished. A worker that fails gives nothing, and its files are left to the caller. */
  readonly done: Promise<Done[]>;
  stop(): void;
}

/** Starts as many workers as the queue repays, which may be none. */
export function startWorkers(queue: Queue): Helper[] {
  return Array.from({ length: workerCount(queue.paths) }, () => {
    const worker = new Worker(join(PACKAGE_ROOT, "dist", "worker.cjs"), { workerData: queue, execArgv: [] });
    const done = new Promise<Done[]>((resolve) => {
      worker.once("message", (json: string) => resolve(JSON.parse(json) as Done[]));
      worker.on("error", () => resolve([]));
      worker.once("exit", () => resolve([]));
    });
    return { done, stop: () => void worker.terminate() };
  });
}
