// A long-running ESLint, as an editor keeps one. Each message names files to write, and then files to lint.
import { createRequire } from "node:module";
import { write } from "../support/project.js";

const { ESLint } = createRequire(import.meta.url)(process.argv[2]);
const byFolder = new Map();

async function lint({ cwd, files = {}, patterns = ["."], buffer, options }) {
  write(cwd, files);
  if (!byFolder.has(cwd)) byFolder.set(cwd, new ESLint({ cwd, ...options }));
  const eslint = byFolder.get(cwd);
  return buffer === undefined ? eslint.lintFiles(patterns) : eslint.lintText(buffer, { filePath: patterns[0] });
}

process.on("message", (request) =>
  lint(request).then(
    (results) => process.send({ results }),
    (error) => process.send({ error: error.stack }),
  ),
);
