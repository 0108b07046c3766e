import { Evaluator } from "../typescript/values/evaluator.ts";
import { dataOf } from "../typescript/values/shapes.ts";
import type { Value } from "../typescript/values/value.ts";
import type { ImportedFiles } from "./imported-files.ts";
import { FollowedImports } from "./modules.ts";

/** Wrappers such as `defineConfig` give back what they are given. */
function unwrapped(written: Value, evaluator: Evaluator): Value {
  const value = evaluator.reduce(written);
  const [given] = value.kind === "call" ? value.args : [];
  if (given) return unwrapped(given.value, evaluator);
  return value.kind === "function" ? evaluator.call(value, []) : value;
}

/** What a configuration file in TypeScript or JavaScript exports, as plain data. What is not known is undefined. */
export function readConfig(path: string, files: ImportedFiles): unknown {
  const imports = new FollowedImports(files);
  const evaluator = new Evaluator(imports);
  const exported = imports.at(path)?.exported("default");
  return exported && dataOf(unwrapped(exported, evaluator), evaluator);
}
