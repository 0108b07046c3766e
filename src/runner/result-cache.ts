import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { digest } from "../config/package.ts";
import type { FileResult } from "../linter/result.ts";
import { recall, remember } from "../project/store.ts";
import type { Context } from "../project/workspace.ts";

export interface CacheKey {
  readonly digest: string;
  /** It follows from what was hashed, so an unchanged file need not be searched for signs again. */
  readonly mayHoldSql: boolean;
}

export function keyOf(context: Context, text: string, mayHoldSql: boolean): CacheKey {
  return { digest: digest(context.digest, text), mayHoldSql };
}

type Entry = readonly [key: CacheKey, result: FileResult];

/** The results of earlier runs in one working folder, each kept with a hash of all that it depends on. */
export class ResultCache {
  private readonly cwd: string;
  private readonly name: string;
  private readonly entries: Map<string, Entry>;
  private readonly used = new Set<string>();
  private isChanged = false;

  constructor(cwd: string, isStored: boolean) {
    this.cwd = cwd;
    this.name = `results-${digest(cwd)}`;
    const stored = isStored ? (recall(this.name, cwd) as Entry[] | undefined) : undefined;
    this.entries = new Map(stored?.map((entry) => [entry[1].file, entry]));
  }

  get(file: string): Entry | undefined {
    this.used.add(file);
    return this.entries.get(file);
  }

  set(key: CacheKey, result: FileResult): void {
    this.entries.set(result.file, [key, result]);
    this.isChanged = true;
  }

  save(): void {
    if (this.isChanged)
      remember(
        this.name,
        this.cwd,
        [...this.entries.values()].filter(([, { file }]) => this.used.has(file) || existsSync(resolve(this.cwd, file))),
      );
    this.isChanged = false;
  }
}
