import { digest } from "../config/package.ts";
import { readText } from "../source/decode.ts";
import { memo } from "../source/memo.ts";
import { ImportResolver } from "./import-resolver.ts";
import type { Packages } from "./packages.ts";

/** An import that a result depends on, and a hash of what it led to. It is plain data, so that it can be cached. */
export type Dependency = readonly [specifier: string, from: string, stamp: string];

/** A file this large is generated, and is not worth parsing for a constant. */
const MAX_LENGTH = 2_000_000;

/** The files that imports lead to in one run. */
export class ImportedFiles {
  private readonly resolver: ImportResolver;
  private readonly onInput: (path: string) => void;
  private readonly stamps = new Map<string, string>();

  constructor(packages: Packages, onInput: (path: string) => void) {
    this.resolver = new ImportResolver(packages, onInput);
    this.onInput = onInput;
  }

  pathOf(specifier: string, from: string): string | undefined {
    return this.resolver.resolve(specifier, from);
  }

  /** Undefined for a file that cannot be read. */
  read(path: string): string | undefined {
    this.onInput(path);
    let text: string | undefined;
    try {
      text = readText(path);
    } catch {
      // Linting that file reports the fault.
    }
    memo(this.stamps, path, () => digest(path, text ?? ""));
    return text !== undefined && text.length <= MAX_LENGTH ? text : undefined;
  }

  stampOf(specifier: string, from: string): string {
    const path = this.pathOf(specifier, from);
    if (path !== undefined && !this.stamps.has(path)) this.read(path);
    return path === undefined ? "" : (this.stamps.get(path) ?? "");
  }

  areCurrent(dependencies: readonly Dependency[] = []): boolean {
    return dependencies.every(([specifier, from, stamp]) => this.stampOf(specifier, from) === stamp);
  }
}
