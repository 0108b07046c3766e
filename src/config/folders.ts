import { readdirSync } from "node:fs";
import { dirname } from "node:path";
import { isWithin } from "../source/paths.ts";
import { memo } from "../source/memo.ts";

/** What folders hold, each read once. */
export class Folders {
  private readonly listings = new Map<string, ReadonlySet<string>>();
  readonly cwd: string;
  private readonly onInput: (path: string) => void;

  constructor(cwd: string, onInput: (path: string) => void) {
    this.cwd = cwd;
    this.onInput = onInput;
  }

  namesIn(folder: string): ReadonlySet<string> {
    return memo(this.listings, folder, () => {
      this.onInput(folder);
      try {
        return new Set(readdirSync(folder));
      } catch {
        return new Set<string>();
      }
    });
  }

  /** The nearest folder, from this one up, that holds one of the names. */
  nearestWith(folder: string, names: readonly string[]): string | undefined {
    const listing = this.namesIn(folder);
    if (names.some((name) => listing.has(name))) return folder;
    return dirname(folder) === folder ? undefined : this.nearestWith(dirname(folder), names);
  }

  /** A folder and those above it, as far as the top of its project: its repository, or else the working folder. */
  upToProject(folder: string): string[] {
    const top = this.nearestWith(folder, [".git"]) ?? (isWithin(folder, this.cwd) ? this.cwd : folder);
    const chain = [folder];
    for (let at = folder; at !== top && dirname(at) !== at;) chain.push((at = dirname(at)));
    return chain;
  }
}
