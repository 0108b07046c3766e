// Only parses the working folder's SQL files: the part of a run that no tuning of sqllint can remove.
// Its arguments are flags for V8.
import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { setFlagsFromString } from "node:v8";

for (const flag of process.argv.slice(2)) setFlagsFromString(flag);
const { loadModule, parseSync } = createRequire(import.meta.url)("libpg-query");

await loadModule();
let statements = 0;
for (const name of readdirSync(".", { recursive: true }))
  if (name.endsWith(".sql")) statements += parseSync(readFileSync(name, "utf8")).stmts.length;
console.log(statements);
