// Only parses the working folder's SQL files: the part of a run that no tuning of sqllint can remove.
import { readdirSync, readFileSync } from "node:fs";
import { loadModule, parseSync } from "libpg-query";

await loadModule();
let statements = 0;
for (const name of readdirSync(".", { recursive: true }))
  if (name.endsWith(".sql")) statements += parseSync(readFileSync(name, "utf8")).stmts.length;
console.log(statements);
