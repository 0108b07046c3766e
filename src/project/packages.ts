import { existsSync, readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import picomatch from "picomatch";
import type { Folders } from "../config/folders.ts";
import { memo } from "../source/memo.ts";
import { dialectOfPackages } from "../libraries/in-use.ts";
import { readJsonOrYaml } from "../source/data-file.ts";
import { readText } from "../source/decode.ts";
import { relativePath } from "../source/paths.ts";
import type { Dialect } from "../syntax/dialect.ts";

const MANIFEST = "package.json";
const PNPM_WORKSPACE = "pnpm-workspace.yaml";
const DEPENDENCY_KEYS = ["dependencies", "devDependencies", "peerDependencies", "optionalDependencies"];
/** How far down `**` goes in a workspace's pattern. */
const MAX_DEPTH = 4;

export interface Package {
  readonly folder: string;
  readonly name: string | undefined;
  /** The names of its dependencies, of every kind. */
  readonly dependencies: readonly string[];
  /** Its package.json, which is empty if it cannot be read. */
  readonly manifest: Readonly<Record<string, unknown>>;
}

function readData(path: string, read: (path: string) => unknown): Record<string, unknown> {
  try {
    return Object(read(path)) as Record<string, unknown>;
  } catch {
    return {};
  }
}

function textsIn(list: unknown): string[] {
  return Array.isArray(list) ? list.filter((each) => typeof each === "string") : [];
}

/** A project's packages and workspaces, from their manifests alone: nothing need be installed. */
export class Packages {
  private readonly folders: Folders;
  private readonly onInput: (path: string) => void;
  private readonly packages = new Map<string, Package>();
  private readonly dialects = new Map<Package, Dialect | undefined>();
  private readonly patterns = new Map<string, readonly string[]>();
  private readonly members = new Map<string, ReadonlyMap<string, string>>();

  constructor(folders: Folders, onInput: (path: string) => void = () => undefined) {
    this.folders = folders;
    this.onInput = onInput;
  }

  /** The package whose package.json is in this very folder. */
  at(folder: string): Package {
    return memo(this.packages, folder, () => {
      this.onInput(join(folder, MANIFEST));
      const manifest = readData(join(folder, MANIFEST), (path) => JSON.parse(readText(path)));
      return {
        folder,
        name: typeof manifest.name === "string" ? manifest.name : undefined,
        dependencies: DEPENDENCY_KEYS.flatMap((key) => Object.keys(Object(manifest[key]) as object)),
        manifest,
      };
    });
  }

  /** The nearest package that holds a folder. */
  around(folder: string): Package | undefined {
    const home = this.folders.nearestWith(folder, [MANIFEST]);
    return home === undefined ? undefined : this.at(home);
  }

  /** The dialect of the drivers that a folder's package depends on. */
  dialectOf(folder: string): Dialect | undefined {
    const own = this.around(folder);
    return own && memo(this.dialects, own, () => dialectOfPackages(own.dependencies));
  }

  /** The nearest folder, from this one up, that declares a workspace of npm, Yarn, Bun or pnpm. */
  workspaceRootOf(folder: string): string | undefined {
    for (let at = folder; ;) {
      const home = this.folders.nearestWith(at, [MANIFEST, PNPM_WORKSPACE, ".git"]);
      if (home === undefined || this.patternsIn(home).length > 0) return home;
      at = resolve(home, "..");
      if (at === home || this.folders.namesIn(home).has(".git")) return undefined;
    }
  }

  /** The packages of the workspace around a folder, from each one's name to its folder. */
  workspaceOf(folder: string): ReadonlyMap<string, string> {
    const root = this.workspaceRootOf(folder);
    return root === undefined ? new Map() : memo(this.members, root, () => this.membersOf(root));
  }

  private patternsIn(folder: string): readonly string[] {
    return memo(this.patterns, folder, () => {
      const names = this.folders.namesIn(folder);
      if (names.has(PNPM_WORKSPACE)) {
        this.onInput(join(folder, PNPM_WORKSPACE));
        const { packages } = readData(join(folder, PNPM_WORKSPACE), (path) => readJsonOrYaml(path, path));
        const patterns = textsIn(packages);
        if (patterns.length > 0) return patterns;
      }
      const workspaces = names.has(MANIFEST) ? this.at(folder).manifest.workspaces : undefined;
      return textsIn((workspaces as { packages?: unknown } | null | undefined)?.packages ?? workspaces);
    });
  }

  private membersOf(root: string): Map<string, string> {
    const patterns = this.patternsIn(root).map((pattern) => pattern.replace(/^(!?)\.\//, "$1").replace(/\/+$/, ""));
    const isExcluded = picomatch(patterns.filter((each) => /^!./.test(each)).map((each) => each.slice(1)));
    const folders = patterns
      .filter((pattern) => !pattern.startsWith("!"))
      .flatMap((pattern) => this.expand(root, pattern.split("/")))
      .filter((folder) => !isExcluded(relativePath(root, folder)));
    return new Map(
      [root, ...folders].flatMap((folder) => {
        const { name } = this.at(folder);
        return name === undefined ? [] : [[name, folder] as const];
      }),
    );
  }

  private expand(folder: string, steps: readonly string[], depth = 0): string[] {
    const [step, ...rest] = steps;
    if (step === undefined) return existsSync(join(folder, MANIFEST)) ? [folder] : [];
    if (!/[*?[{(]/.test(step)) return this.expand(join(folder, step), rest);
    if (step === "**") {
      const deeper = depth < MAX_DEPTH ? subfoldersOf(folder) : [];
      const below = deeper.flatMap((name) => this.expand(join(folder, name), steps, depth + 1));
      return [...this.expand(folder, rest), ...below];
    }
    this.onInput(folder);
    const matches = picomatch(step);
    return subfoldersOf(folder).flatMap((name) => (matches(name) ? this.expand(join(folder, name), rest) : []));
  }
}

function subfoldersOf(folder: string): string[] {
  try {
    return readdirSync(folder, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^\.|^node_modules$/.test(entry.name))
      .map(({ name }) => name);
  } catch {
    return [];
  }
}
