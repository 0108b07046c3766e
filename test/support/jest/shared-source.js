// In jest's sandbox every test file would load hundreds of modules and the parsers anew, and run them unoptimised.
// So each worker loads the source once, outside the sandbox, and a test's import of a module is a stub that reaches it.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { setFlagsFromString } from "node:v8";
import { compileFunction } from "node:vm";
import { BUNDLING } from "../../../scripts/bundling.js";
import { ROOT } from "../project.js";

/** Where the bundle takes itself to be, so that it finds the package's files and dependencies. */
const HOME = pathToFileURL(join(ROOT, "src", "bundle.ts")).href;

const bundlePath = () => join(process.env.SCRATCH, "source.cjs");

const modulesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .filter((name) => name.endsWith(".ts"))
    .map((name) => join(ROOT, folder, name));

/** Bundles every module, each to be run when it is first asked for. */
export async function bundleSource() {
  const { build } = await import("esbuild");
  const paths = ["src", "rules"].flatMap(modulesIn).map((path) => JSON.stringify(path));
  await build({
    ...BUNDLING,
    stdin: {
      contents: `module.exports = {${paths.map((path) => `${path}: () => require(${path})`)}}`,
      resolveDir: ROOT,
    },
    outfile: bundlePath(),
    banner: { js: '"use strict";' },
    define: { "import.meta.url": JSON.stringify(HOME) },
    sourcemap: true,
    sourcesContent: false,
  });
}

// As in the command: deep inlining costs more than it saves.
setFlagsFromString("--max-inlined-bytecode-size-cumulative=200");

let loaded;

/** The exports of the module at `path`. */
export function sharedModule(path) {
  const filename = bundlePath();
  // Under --watch one process sees many runs, each with its own bundle.
  if (loaded?.filename !== filename) {
    loaded = { filename };
    const run = compileFunction(readFileSync(filename, "utf8"), ["module", "require", "importModule"], { filename });
    run(loaded, createRequire(HOME), (url) => import(url));
  }
  return loaded.exports[path]();
}
