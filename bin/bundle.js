// Loads the built program, with the bytecode that the build saved for this Node. That takes a quarter off a run on one
// file, and Node 20 has no compile cache of its own.
const { existsSync, readFileSync } = require("node:fs");
const { join } = require("node:path");
const { Script } = require("node:vm");

const filename = join(__dirname, "..", "dist", "sqllint.cjs");
const bytecodePath = `${filename}.${process.version}-${process.platform}-${process.arch}.bytecode`;

if (!existsSync(filename)) {
  console.error(
    "sqllint: it is not built: run `npm ci` in its folder, or allow its `prepare` script when you install it",
  );
  process.exit(2);
}

const cachedData = existsSync(bytecodePath) ? readFileSync(bytecodePath) : undefined;
const script = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
const loaded = {};
script.runInThisContext()(loaded, require, filename, (url) => import(url));

module.exports = { exported: loaded.exports, script, bytecodePath };
