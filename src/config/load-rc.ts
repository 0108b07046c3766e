import { dirname, resolve } from "node:path";
import * as v from "valibot";
import { BUILT_IN_RULES } from "../../rules/index.ts";
import type { Rule } from "../../rules/rule.ts";
import { readJsonOrYaml } from "../source/data-file.ts";
import { readText } from "../source/decode.ts";
import { InputError } from "../source/input-error.ts";
import { relativePath } from "../source/paths.ts";
import { loadPlugin } from "./plugins.ts";
import { listOf, rcSchema, type Rc } from "./rc-schema.ts";
import { repeatedKeys } from "./repeated-keys.ts";
import { unknownName, validate } from "./validate.ts";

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

/** `onInput` is told of each file before it is read. */
export async function loadConfig(
  path: string,
  cwd: string,
  onInput: (path: string) => void,
  extending: readonly string[] = [],
): Promise<Config> {
  const label = relativePath(cwd, path);
  if (extending.includes(path)) throw new InputError(`${label}: it extends itself`);
  onInput(path);
  const folder = dirname(path);
  const data = (await readJsonOrYaml(path, label)) ?? {};
  const head = validate(Head, data, label);
  const parent = head.extends ?? "recommended";
  if (!PRESETS.includes(parent) && !/[./\\]/.test(parent))
    throw new InputError(`${label}: extends: ${unknownName("preset", parent, PRESETS)}`);
  const base = PRESETS.includes(parent)
    ? { ...NO_CONFIG, isStrict: parent === "strict" }
    : await loadConfig(resolve(folder, parent), cwd, onInput, [...extending, path]);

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
    layers: [...base.layers, { rc: validate(rcSchema(rules), data, label), folder, label }],
    isStrict: base.isStrict,
    rules,
    pluginSources,
    notices: [...base.notices, ...repeatedKeys(readText(path, label), label)],
  };
}
