import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import * as v from "valibot";
import { fromPlugin } from "../../rules/plugin.ts";
import type { Rule } from "../../rules/rule.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { digest } from "./package.ts";
import { LEVELS } from "./rc-schema.ts";
import { validate } from "./validate.ts";

const RuleSpec = v.object({
  id: v.pipe(v.string(), v.regex(/^@?[a-z\d][a-z\d/-]*$/, "expected lower-case letters, digits, - and /")),
  summary: v.string(),
  severity: v.optional(v.picklist(LEVELS)),
  check: v.function(),
});

const LOCAL_IMPORT = /\b(?:from|import|require)\s*\(?\s*["'](\.[^"']*)["']/g;

/** Given by bin/bundle.js, since code that is loaded with its bytecode cannot use `import()` itself. */
declare const importModule: ((url: string) => Promise<unknown>) | undefined;

interface Plugin {
  readonly rules: readonly Rule[];
  /** The module and the local files that it imports, with their text. */
  readonly sources: ReadonlyMap<string, string>;
}

function addSources(path: string, sources: Map<string, string>): void {
  if (sources.has(path) || !statSync(path, { throwIfNoEntry: false })?.isFile()) return;
  const text = readFileSync(path, "utf8");
  sources.set(path, text);
  for (const [, name = ""] of text.matchAll(LOCAL_IMPORT)) {
    for (const ending of ["", ".js", ".json", "/index.js"]) addSources(resolve(dirname(path), name + ending), sources);
  }
}

/** `name` is a path or a package, as `import` would take it in the file at `rcPath`. */
export async function loadPlugin(name: string, rcPath: string, rcLabel: string): Promise<Plugin> {
  const label = `${rcLabel}: plugin "${name}"`;
  const sources = new Map<string, string>();
  let exported: unknown;
  try {
    const require = createRequire(rcPath);
    const path = require.resolve(name);
    addSources(path, sources);
    // The query makes Node load a module anew once it has changed.
    Reflect.deleteProperty(require.cache, path);
    const url = `${pathToFileURL(path).href}?${digest(...sources.values())}`;
    ({ default: exported } = (await (typeof importModule === "function" ? importModule(url) : import(url))) as {
      default: unknown;
    });
  } catch (error) {
    throw new InputError(`${label} cannot be loaded: ${causeOf(error).split("\n")[0]}`);
  }
  if (!exported) throw new InputError(`${label} has no default export`);
  const [path] = sources.keys();
  return { rules: [exported].flat().map((rule) => fromPlugin(validate(RuleSpec, rule, label), path)), sources };
}
