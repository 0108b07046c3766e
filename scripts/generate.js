// Writes the rc's JSON Schema and the table of rules.
import { rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { buildSync } from "esbuild";
import { generatedFiles } from "./generated.js";

const root = new URL("..", import.meta.url);
const bundle = new URL("node_modules/.cache/sqllint-rules.mjs", root);
buildSync({
  stdin: {
    contents: 'export * from "./rules/index.ts"; export * from "./src/config/rc-schema.ts";',
    resolveDir: fileURLToPath(root),
  },
  outfile: fileURLToPath(bundle),
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
});
const { BUILT_IN_RULES, rcSchema } = await import(bundle);
rmSync(bundle);

for (const [path, text] of Object.entries(generatedFiles(BUILT_IN_RULES, rcSchema)))
  writeFileSync(new URL(path, root), text);
