import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { Flags } from "../config/settings.ts";
import { LiveWorkspace, withCapitalDrive } from "../runner/live-workspace.ts";
import { memo } from "../source/memo.ts";
import { isWithin, relativePath } from "../source/paths.ts";

/** Undefined for anything but a file of this machine. */
export function pathOfUri(uri: string): string | undefined {
  try {
    return withCapitalDrive(resolve(fileURLToPath(uri)));
  } catch {
    return undefined;
  }
}

/** The same flags for another working folder: their paths still name the same files. */
function movedTo(cwd: string, flags: Flags): Flags {
  const moved = (path: string): string =>
    path.startsWith("!") ? `!${moved(path.slice(1))}` : relativePath(cwd, resolve(flags.cwd, path)) || ".";
  return { ...flags, cwd, config: flags.config && moved(flags.config), schema: flags.schema?.map(moved) };
}

/** The folders that the editor has open. Each stands for the working folder of the files in it. */
export class WorkspaceFolders {
  private readonly flags: Flags;
  private readonly roots = new Set<string>();
  private readonly workspaces = new Map<string, LiveWorkspace>();

  constructor(flags: Flags) {
    this.flags = { ...flags, cwd: withCapitalDrive(flags.cwd) };
  }

  /** Where a buffer that has no file is taken to be. */
  get home(): string {
    return [...this.roots][0] ?? this.flags.cwd;
  }

  change(added: readonly { uri: string }[], removed: readonly { uri: string }[] = []): void {
    for (const root of removed.flatMap(({ uri }) => pathOfUri(uri) ?? [])) this.roots.delete(root);
    for (const root of added.flatMap(({ uri }) => pathOfUri(uri) ?? [])) this.roots.add(root);
    this.workspaces.clear();
  }

  /** The outermost open folder that holds a file, or else the server's own working folder. */
  rootOf(path: string): string {
    const holding = [...this.roots].filter((root) => isWithin(path, root));
    return holding.sort((a, b) => a.length - b.length)[0] ?? this.flags.cwd;
  }

  workspaceOf(path: string): LiveWorkspace {
    const root = this.rootOf(path);
    return memo(this.workspaces, root, () => new LiveWorkspace(movedTo(root, this.flags)));
  }

  /** Whether anything had changed. */
  refresh(): boolean {
    return [...this.workspaces.values()].filter((workspace) => workspace.refresh()).length > 0;
  }
}
