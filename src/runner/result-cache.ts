import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { digest } from "../config/package.ts";
import type { FileResult } from "../linter/result.ts";
import { recall, remember } from "../project/store.ts";

type Entry = readonly [key: string, result: FileResult];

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

  get(file: string, key: string): FileResult | undefined {
    const entry = this.entries.get(file);
    this.used.add(file);
    return entry?.[0] === key ? entry[1] : undefined;
  }

  set(key: string, result: FileResult): void {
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
