// How the source is bundled, for the build and for the tests alike.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

export const { dependencies } = JSON.parse(readFileSync(new URL("../package.json", import.meta.url), "utf8"));

export const BUNDLING = {
  absWorkingDir: fileURLToPath(new URL("..", import.meta.url)),
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: Object.keys(dependencies),
  // The build for Node is CommonJS, from which nothing unused can be dropped.
  alias: { yaml: "./node_modules/yaml/browser/index.js" },
  supported: { "dynamic-import": false },
  logLevel: "error",
};
