import { dirname, join, resolve } from "node:path";
import { isWithin } from "../source/paths.ts";
import type { Folders } from "./folders.ts";
import { memo } from "../source/memo.ts";
import { loadConfig, NO_CONFIG, RC_NAMES, type Config, type Layer } from "./load-rc.ts";
import { matcher } from "./patterns.ts";
import { listOf, type ScopedRc } from "./rc-schema.ts";
import { mergeSettings, type Flags, type Settings } from "./settings.ts";
import { straySettingsIn } from "./stray-files.ts";

interface Compiled {
  readonly config: Config;
  readonly ignores: readonly ((path: string) => boolean)[];
  /** Each file's own settings, then its overrides. */
  readonly layers: readonly (Layer & {
    readonly globs?: readonly string[];
    readonly appliesTo?: (path: string) => boolean;
    readonly exempts: (path: string) => boolean;
  })[];
  readonly merged: Map<string, Settings>;
}

async function compile(config: Config): Promise<Compiled> {
  const layers: Compiled["layers"][number][] = [];
  for (const layer of config.layers) {
    const exemptsOf = ({ tenancy }: ScopedRc): ReturnType<typeof matcher> =>
      matcher(listOf(tenancy?.exempt), layer.globFolder);
    layers.push({ ...layer, exempts: await exemptsOf(layer.rc) });
    for (const rc of layer.rc.overrides ?? []) {
      const globs = listOf(rc.files);
      layers.push({
        ...layer,
        rc,
        globs,
        appliesTo: await matcher(globs, layer.globFolder),
        exempts: await exemptsOf(rc),
      });
    }
  }
  const ignores = await Promise.all(config.layers.map(({ rc, globFolder }) => matcher(listOf(rc.ignore), globFolder)));
  return { config, ignores, layers, merged: new Map() };
}

async function idlePatternsOf(layer: Compiled["layers"][number], paths: readonly string[]): Promise<string[]> {
  const { rc, globFolder, globs, appliesTo } = layer;
  const notices: string[] = [];
  if (appliesTo && !paths.some(appliesTo))
    notices.push(`overrides: no file matches ${globs?.map((glob) => `"${glob}"`).join(", ")}`);
  for (const glob of listOf(rc.tenancy?.exempt))
    if (!paths.some(await matcher([glob.replace(/^!/, "")], globFolder)))
      notices.push(`tenancy.exempt: no file matches "${glob}"`);
  return notices;
}

/** Finds the settings of each file, loading each configuration once. */
export class Configuration {
  private readonly flags: Flags;
  private readonly folders: Folders;
  private readonly onInput: (path: string) => void;
  private readonly byRc = new Map<string | undefined, Promise<Compiled>>();
  private readonly rcByFolder = new Map<string, string | undefined>();
  private readonly strays = new Map<string, readonly string[]>();

  constructor(flags: Flags, folders: Folders, onInput: (path: string) => void) {
    this.flags = flags;
    this.folders = folders;
    this.onInput = onInput;
  }

  /** The configuration file that applies in a folder. */
  rcPathFor(folder: string): string | undefined {
    const { config, cwd } = this.flags;
    if (config !== undefined) return resolve(cwd, config);
    return memo(this.rcByFolder, folder, () => {
      const home = this.folders.nearestWith(folder, RC_NAMES);
      return home && join(home, RC_NAMES.find((name) => this.folders.namesIn(home).has(name)) ?? "");
    });
  }

  /** Notices of the files that look like settings and are not read, from a folder up to that of its rc. */
  straysAbove(folder: string): readonly string[] {
    if (this.flags.config !== undefined) return [];
    return memo(this.strays, folder, () => {
      const names = this.folders.namesIn(folder);
      const isLast = dirname(folder) === folder || [".git", ...RC_NAMES].some((name) => names.has(name));
      return [...straySettingsIn(folder, this.folders), ...(isLast ? [] : this.straysAbove(dirname(folder)))];
    });
  }

  private compiledFor(folder: string): Promise<Compiled> {
    const path = this.rcPathFor(folder);
    return memo(this.byRc, path, async () =>
      compile(path === undefined ? NO_CONFIG : await loadConfig(path, this.flags.cwd, this.onInput)),
    );
  }

  async configFor(folder: string): Promise<Config> {
    return (await this.compiledFor(folder)).config;
  }

  /** A notice for each override and `exempt` pattern that is for none of these files, which are all that there are in some folders. */
  async idleOverrides(paths: readonly string[], folders: readonly string[]): Promise<string[]> {
    const notices = new Set<string>();
    for (const rcPath of new Set(paths.map((path) => this.rcPathFor(dirname(path))))) {
      // A configuration that cannot be loaded is reported with its files.
      const compiled = rcPath && (await this.compiledFor(dirname(rcPath)).catch(() => undefined));
      for (const layer of compiled ? compiled.layers : [])
        if (folders.some((each) => isWithin(layer.globFolder, each)))
          for (const notice of await idlePatternsOf(layer, paths)) notices.add(`${layer.label}: ${notice}`);
    }
    return [...notices];
  }

  /** Undefined if the configuration ignores the file. */
  async settingsFor(path: string): Promise<Settings | undefined> {
    const { config, ignores, layers, merged } = await this.compiledFor(dirname(path));
    if (ignores.some((matches) => matches(path))) return undefined;
    const applies = layers.map(({ appliesTo }) => appliesTo?.(path) ?? true);
    const applying = layers.filter((_, index) => applies[index]);
    const isExempt = applying.some(({ exempts }) => exempts(path));
    return memo(merged, `${applies.join()} ${isExempt}`, () =>
      mergeSettings(config, applying, this.flags, this.onInput, isExempt),
    );
  }
}
