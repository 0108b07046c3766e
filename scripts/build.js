// Bundles the source, and the small libraries that every run loads, into dist. The libraries under `dependencies`
// are large or load files of their own, and stay outside.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { BUNDLING, dependencies } from "./bundling.js";

// node-sql-parser installs 89 MB, of which these come to 2.
const GRAMMARS = ["bigquery", "mariadb", "mysql", "redshift", "snowflake", "sqlite", "transactsql"];
const BUNDLE_URL = 'const BUNDLE_URL = require("node:url").pathToFileURL(__filename).href;';

/** ASCII is read four times as fast. esbuild escapes all but comments and regular expressions. */
function inAscii(code) {
  return code.replace(/[\u0080-\uffff]/g, (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

const root = fileURLToPath(new URL("..", import.meta.url));
const read = (...path) => readFileSync(join(root, ...path), "utf8");

const {
  metafile,
  outputFiles: [{ text }],
} = await build({
  ...BUNDLING,
  entryPoints: ["src/bundle.ts"],
  // bin/bundle.js calls this function.
  banner: { js: `(function (module, require, __filename, importModule) {\n"use strict";\n${BUNDLE_URL}` },
  footer: { js: "})" },
  define: { BUILD_ID: '"@@BUILD_ID@@"', "import.meta.url": "BUNDLE_URL" },
  metafile: true,
  write: false,
});

const grammars = await build({
  absWorkingDir: root,
  entryPoints: GRAMMARS.map((name) => ({ in: `node-sql-parser/build/${name}`, out: `grammar-${name}` })),
  bundle: true,
  platform: "node",
  minifyWhitespace: true,
  outdir: "dist",
  outExtension: { ".js": ".cjs" },
  metafile: true,
  write: false,
  logLevel: "error",
});
const grammarFiles = Object.fromEntries(grammars.outputFiles.map((file) => [basename(file.path), file.text]));

const buildId = createHash("sha256")
  .update(JSON.stringify([dependencies, grammarFiles]))
  .update(text)
  .digest("hex")
  .slice(0, 16);

const bundled = new Set(
  Object.keys({ ...metafile.inputs, ...grammars.metafile.inputs }).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  ),
);
const licences = [...bundled].sort().map((folder) => {
  const { name, license } = JSON.parse(read(folder, "package.json"));
  const file = readdirSync(join(root, folder)).find((each) => /^licen[sc]e/i.test(each));
  return `${name}\n\n${file ? read(folder, file).trim() : license}\n`;
});

const files = {
  "sqllint.cjs": inAscii(text).replace("@@BUILD_ID@@", buildId),
  "index.js":
    'import bundle from "../bin/bundle.js";\nexport const { lintText, lintFiles, defineRule, testRule } = bundle.exported;\n',
  "worker.cjs": 'void require("../bin/bundle.js").exported.work();\n',
  "eslint.cjs": 'module.exports = require("../bin/bundle.js").exported.eslintPlugin();\n',
  "eslint-worker.cjs": 'require("../bin/bundle.js").exported.serveEslint();\n',
  ...grammarFiles,
  "LICENSES.txt": licences.join("\n----\n\n"),
};

// npm 10 runs this on every `npm pack`, so an unchanged build is left in place for whatever is running from it.
const isCurrent = ([name, content]) => existsSync(join(root, "dist", name)) && read("dist", name) === content;
if (!Object.entries(files).every(isCurrent)) {
  rmSync(join(root, "dist"), { recursive: true, force: true });
  mkdirSync(join(root, "dist"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(root, "dist", name), content);
}

// Without the bytecode, sqllint only starts more slowly.
spawnSync(process.execPath, [join(root, "scripts", "save-bytecode.js")], { stdio: "ignore" });
