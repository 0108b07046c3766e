import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";
import { threadId } from "node:worker_threads";
import { BUILD, digest } from "../config/package.ts";

/** Readers see the old file or the new one, never a part of either. */
function writeAtomically(path: string, text: string): void {
  const draft = `${path}.${process.pid}-${threadId}.tmp`;
  mkdirSync(dirname(path), { recursive: true });
  try {
    writeFileSync(draft, text);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

function pathOf(name: string): string {
  const { SQLLINT_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(SQLLINT_CACHE_DIR || join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "sqllint"), name);
}

/** What was stored under a name by this build with this key. Anything stale or damaged reads as nothing. */
export function recall(name: string, key: string): unknown {
  try {
    const text = readFileSync(pathOf(name), "utf8");
    const body = text.slice(text.indexOf("\n") + 1);
    return text.startsWith(`${digest(BUILD, key, body)}\n`) ? JSON.parse(body) : undefined;
  } catch {
    return undefined;
  }
}

export function remember(name: string, key: string, value: unknown): void {
  const body = JSON.stringify(value);
  try {
    writeAtomically(pathOf(name), `${digest(BUILD, key, body)}\n${body}`);
  } catch {
    // A cache that cannot be written costs only time.
  }
}
