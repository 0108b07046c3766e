// Bundles the source, and the small libraries that every run loads, into dist. The libraries under `dependencies`
// are large or load files of their own, and stay outside.
import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (...path) => readFileSync(join(root, ...path), "utf8");
const { dependencies } = JSON.parse(read("package.json"));

const { metafile, outputFiles } = await build({
  absWorkingDir: root,
  entryPoints: { cli: "src/cli/main.ts", index: "src/index.ts", worker: "src/linter/worker.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  mainFields: ["module", "main"],
  external: Object.keys(dependencies),
  banner: {
    js: 'import { createRequire as __createRequire } from "node:module"; const require = __createRequire(import.meta.url);',
  },
  define: { BUILD_ID: '"@@BUILD_ID@@"' },
  metafile: true,
  write: false,
  logLevel: "error",
});

const hash = createHash("sha256").update(JSON.stringify(dependencies));
for (const { text } of outputFiles) hash.update(text);
const buildId = hash.digest("hex").slice(0, 16);

const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const licences = [...bundled].sort().map((folder) => {
  const { name, license } = JSON.parse(read(folder, "package.json"));
  const file = readdirSync(join(root, folder)).find((each) => /^licen[sc]e/i.test(each));
  return `${name}\n\n${file ? read(folder, file).trim() : license}\n`;
});

rmSync(join(root, "dist"), { recursive: true, force: true });
mkdirSync(join(root, "dist"));
for (const { path, text } of outputFiles) writeFileSync(path, text.replace("@@BUILD_ID@@", buildId));
writeFileSync(join(root, "dist", "LICENSES.txt"), licences.join("\n----\n\n"));
