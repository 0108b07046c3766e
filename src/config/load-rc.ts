import { dirname } from "node:path";
import * as v from "valibot";
import { BUILT_IN_RULES } from "../../rules/index.ts";
import type { Rule } from "../../rules/rule.ts";
import { readJsonOrYaml } from "../source/data-file.ts";
import { readText } from "../source/decode.ts";
import { InputError } from "../source/input-error.ts";
import { relativePath } from "../source/paths.ts";
import { parentOf } from "./extends.ts";
import { loadPlugin } from "./plugins.ts";
import { listOf, rcSchema, type Rc } from "./rc-schema.ts";
import { repeatedKeys } from "./repeated-keys.ts";
import { nearSpelling, unknownName, validate } from "./validate.ts";

export const RC_NAMES = [".sqllintrc", ".sqllintrc.json", ".sqllintrc.yaml", ".sqllintrc.yml"];

const PRESETS = ["recommended", "strict"];
const Head = v.object({
  extends: v.optional(v.string()),
  plugins: v.optional(v.union([v.string(), v.array(v.string())])),
});

/** One configuration file. Its paths are relative to its own folder. */
export interface Layer {
  readonly rc: Rc;
  readonly folder: string;
  /** What its globs of files to lint are relative to. For a package's rc, that is the folder of the rc that extends it. */
  readonly globFolder: string;
  readonly label: string;
}

/** A configuration file after those that it extends. */
export interface Config {
  readonly layers: readonly Layer[];
  readonly isStrict: boolean;
  readonly rules: readonly Rule[];
  readonly pluginSources: ReadonlyMap<string, string>;
  readonly notices: readonly string[];
}

export const NO_CONFIG: Config = {
  layers: [],
  isStrict: false,
  rules: BUILT_IN_RULES,
  pluginSources: new Map(),
  notices: [],
};

async function loadBase(
  name: string,
  path: string,
  cwd: string,
  onInput: (path: string) => void,
  extending: readonly string[],
): Promise<Config> {
  if (PRESETS.includes(name)) return { ...NO_CONFIG, isStrict: name === "strict" };
  const parent = parentOf(name, path, RC_NAMES);
  if (!parent) {
    const preset = nearSpelling(name, PRESETS);
    const problem = preset
      ? unknownName("preset", name, PRESETS)
      : `"${name}" is no preset, file or package with an rc`;
    throw new InputError(`${relativePath(cwd, path)}: extends: ${problem}`);
  }
  const base = await loadConfig(parent.path, cwd, onInput, [...extending, path]);
  if (!parent.isInPackage) return base;
  return { ...base, layers: base.layers.map((layer) => ({ ...layer, globFolder: dirname(path) })) };
}

/** `onInput` is told of each file before it is read. */
export async function loadConfig(
  path: string,
  cwd: string,
  onInput: (path: string) => void,
  extending: readonly string[] = [],
): Promise<Config> {
  const label = relativePath(cwd, path) || ".";
  if (extending.includes(path)) throw new InputError(`${label}: it extends itself`);
  onInput(path);
  const folder = dirname(path);
  const data = readJsonOrYaml(path, label) ?? {};
  const head = validate(Head, data, label);
  const base = await loadBase(head.extends ?? "recommended", path, cwd, onInput, extending);

  const rules = [...base.rules];
  const pluginSources = new Map(base.pluginSources);
  for (const name of listOf(head.plugins)) {
    const plugin = await loadPlugin(name, path, label);
    if (pluginSources.has([...plugin.sources.keys()][0] ?? "")) continue;
    for (const rule of plugin.rules) {
      if (rules.some(({ id }) => id === rule.id))
        throw new InputError(`${label}: plugin "${name}": there is already a rule "${rule.id}"`);
      rules.push(rule);
    }
    for (const [source, text] of plugin.sources) {
      pluginSources.set(source, text);
      onInput(source);
    }
  }
  return {
    layers: [...base.layers, { rc: validate(rcSchema(rules), data, label), folder, globFolder: folder, label }],
    isStrict: base.isStrict,
    rules,
    pluginSources,
    notices: [...base.notices, ...repeatedKeys(readText(path, label), label)],
  };
}
