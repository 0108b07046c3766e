import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname } from "node:path";
import { setTimeout as pause } from "node:timers/promises";

const RETRY_MS = 20;
/** A lock is held only to read and write one file, so an older one was left by a process that was killed. */
const STALE_MS = 10_000;

async function take(lock: string): Promise<void> {
  for (;;) {
    try {
      return closeSync(openSync(lock, "wx"));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    const since = statSync(lock, { throwIfNoEntry: false })?.mtimeMs ?? Date.now();
    if (Math.abs(Date.now() - since) > STALE_MS) rmSync(lock, { force: true });
    else await pause(RETRY_MS);
  }
}

/**
 * Replaces a file, or the file that it links to, while no other process does. As in git, the lock becomes the new file,
 * so readers never see a part of it.
 */
export async function rewrite(path: string, newText: () => string): Promise<void> {
  const target = existsSync(path) ? realpathSync(path) : path;
  const lock = `${target}.lock`;
  mkdirSync(dirname(target), { recursive: true });
  await take(lock);
  try {
    writeFileSync(lock, newText());
    renameSync(lock, target);
  } catch (error) {
    rmSync(lock, { force: true });
    throw error;
  }
}
