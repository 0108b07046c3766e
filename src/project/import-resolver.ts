import { createRequire } from "node:module";
import { dirname, join, resolve } from "node:path";
import type { ResolverFactory } from "oxc-resolver";
import { memo } from "../source/memo.ts";
import { languageOf, relativePath } from "../source/paths.ts";
import { isComponent } from "../typescript/components.ts";
import type { Packages } from "./packages.ts";

const OPTIONS = {
  extensions: [".ts", ".tsx", ".mts", ".cts", ".js", ".jsx", ".mjs", ".cjs"],
  extensionAlias: {
    ".js": [".ts", ".tsx", ".js"],
    ".jsx": [".tsx", ".jsx"],
    ".mjs": [".mts", ".mjs"],
    ".cjs": [".cts", ".cjs"],
  },
  conditionNames: ["source", "development", "import", "require", "node", "default"],
  mainFields: ["source", "module", "main"],
  builtinModules: true,
};
const BUILT = /^(?:\.\/)?(?:dist|build|lib|out)\/(?:(?:esm|cjs|src)\/)?/;
const SOURCE_FOLDERS = ["./src/", "./", "./lib/", "./source/"];
const PACKAGE = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/;

function isOwnCode(path: string): boolean {
  return languageOf(path) === "typescript" && !isComponent(path) && !/[\\/]node_modules[\\/]/.test(path);
}

/** `lib` holds a build in some packages, and TypeScript source in others. */
function isBuilt(path: string, folder: string): boolean {
  return BUILT.test(relativePath(folder, path)) && !/(?<!\.d)\.[cm]?tsx?$/.test(path);
}

/** The files that an entry of `exports` or `main` names, under any condition. */
function targetsOf(entry: unknown): string[] {
  if (typeof entry === "string") return [entry];
  return typeof entry === "object" && entry ? Object.values(entry).flatMap(targetsOf) : [];
}

/** Finds the project's own file that an import names. Nothing need be installed or built. */
export class ImportResolver {
  private readonly packages: Packages;
  private readonly onInput: (path: string) => void;
  private readonly found = new Map<string, string | undefined>();
  private readonly configured = new Map<string, void>();
  private resolvers: readonly ResolverFactory[] | undefined;

  constructor(packages: Packages, onInput: (path: string) => void) {
    this.packages = packages;
    this.onInput = onInput;
  }

  resolve(specifier: string, from: string): string | undefined {
    return memo(this.found, `${dirname(from)}\0${specifier}`, () => {
      const isRelative = specifier.startsWith(".");
      if (!isRelative) memo(this.configured, dirname(from), () => this.noteConfiguration(from));
      const path = (isRelative ? undefined : this.inWorkspace(specifier, from)) ?? this.ownFile(specifier, from);
      // A file that is missing may yet be made.
      if (!path && isRelative) this.onInput(dirname(resolve(dirname(from), specifier)));
      return path;
    });
  }

  /** The second serves where a tsconfig cannot be read. */
  private get all(): readonly ResolverFactory[] {
    if (!this.resolvers) {
      const library = createRequire(import.meta.url)("oxc-resolver") as typeof import("oxc-resolver");
      this.resolvers = [
        new library.ResolverFactory({ ...OPTIONS, tsconfig: "auto" }),
        new library.ResolverFactory(OPTIONS),
      ];
    }
    return this.resolvers;
  }

  private noteConfiguration(from: string): void {
    try {
      for (const path of this.all[0]?.findTsconfigSync(from)?.tsconfigFilePaths ?? []) this.onInput(path);
    } catch {
      // Its aliases then give holes, as any import that is not found does.
    }
  }

  private ownFile(specifier: string, from: string): string | undefined {
    for (const resolver of this.all) {
      const { path } = resolver.resolveFileSync(from, specifier);
      if (path) return isOwnCode(path) ? path : undefined;
    }
    return undefined;
  }

  /** A workspace's package is read from its source, also where its manifest points to what a build would make. */
  private inWorkspace(specifier: string, from: string): string | undefined {
    const [, name = "", subpath = ""] = PACKAGE.exec(specifier) ?? [];
    const folder = this.packages.workspaceOf(dirname(from)).get(name);
    if (folder === undefined) return undefined;
    const manifest = join(folder, "package.json");
    const declared = this.ownFile(specifier, manifest) ?? this.ownFile(`./${subpath}`, manifest);
    if (declared && !isBuilt(declared, folder)) return declared;

    const { exports, main } = this.packages.at(folder).manifest;
    const entry = subpath ? (Object(exports) as Record<string, unknown>)[`./${subpath}`] : [main];
    const unbuilt = [...targetsOf(entry), subpath].map((target) => target.replace(BUILT, "").replace(/\.[cm]?js$/, ""));
    for (const guess of unbuilt.flatMap((target) => SOURCE_FOLDERS.map((each) => each + target))) {
      const source = this.ownFile(guess, manifest);
      if (source && !isBuilt(source, folder)) return source;
    }
    return declared;
  }
}
