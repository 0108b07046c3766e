import { watch, type FSWatcher } from "node:fs";
import { basename, dirname, join } from "node:path";
import { statOrNothing } from "../project/files/pattern.ts";
import { isSourceFile, isWithin } from "../source/paths.ts";

export function isSettingsFile(path: string): boolean {
  return /^\.(sqllintrc|gitignore|sqllint-baseline\.json$)/.test(basename(path));
}

/**
 * Watches what one run has read outside the folders that it lints. It watches the folders around those files, without
 * their subfolders, since a new rc or migration matters as much as an edit.
 */
export class OutsideInputs {
  private readonly inputs = new Set<string>();
  private readonly watchers = new Map<string, FSWatcher | undefined>();
  private readonly top: string;
  private readonly onChange: () => void;

  /** Above `top`, the project's own folder, only settings count. */
  constructor(top: string, onChange: () => void) {
    this.top = top;
    this.onChange = onChange;
  }

  add(path: string): void {
    if (this.inputs.has(path)) return;
    this.inputs.add(path);
    const folder = statOrNothing(path)?.isDirectory() ? path : dirname(path);
    if (!this.watchers.has(folder)) this.watchers.set(folder, this.watcherOf(folder));
  }

  close(): void {
    for (const watcher of this.watchers.values()) watcher?.close();
  }

  private watcherOf(folder: string): FSWatcher | undefined {
    try {
      return watch(folder, (event, name) => {
        if (name && this.matters(join(folder, name), event === "rename")) this.onChange();
      }).on("error", this.onChange);
    } catch {
      // A folder that is missing or closed to us gave the run nothing.
      return undefined;
    }
  }

  private matters(path: string, cameOrWent: boolean): boolean {
    const isFolder = !!statOrNothing(path)?.isDirectory();
    if (isSettingsFile(path) || (this.inputs.has(path) && !isFolder)) return true;
    if (!cameOrWent || !isWithin(path, this.top)) return false;
    return isFolder ? !basename(path).startsWith(".") : isSourceFile(path);
  }
}
