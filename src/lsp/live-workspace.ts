import { statSync } from "node:fs";
import { memo } from "../source/memo.ts";
import type { Flags } from "../config/settings.ts";
import { Workspace } from "../project/workspace.ts";

function stampOf(path: string): string {
  try {
    const { mtimeMs, ctimeMs, size } = statSync(path);
    return `${mtimeMs} ${ctimeMs} ${size}`;
  } catch {
    return "absent";
  }
}

/** A workspace that starts afresh when a file that it was read from changes. Not every editor can watch files. */
export class LiveWorkspace {
  current: Workspace;
  private readonly flags: Flags;
  private stamps = new Map<string, string>();

  constructor(flags: Flags) {
    this.flags = flags;
    this.current = this.open();
  }

  private open(): Workspace {
    const stamps = (this.stamps = new Map<string, string>());
    return new Workspace(this.flags, (path) => memo(stamps, path, () => stampOf(path)));
  }

  /** Whether anything had changed. */
  refresh(): boolean {
    const isStale = [...this.stamps].some(([path, stamp]) => stampOf(path) !== stamp);
    if (isStale) this.current = this.open();
    return isStale;
  }
}
