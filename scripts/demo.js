// Lints the example project, and succeeds if the three main rules fire on it.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";

const RULES = ["cartesian-product", "unconstrained-exists", "missing-shard-key"];
const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const lint = (args, stdio) =>
  spawnSync(process.execPath, [path("../bin/sqllint.js"), ...args], { cwd: path("../fixtures/example"), stdio });

console.log("$ cd fixtures/example && sqllint\n");
lint([], "inherit");

const { findings } = JSON.parse(lint(["--format", "json"], "pipe").stdout);
const silent = RULES.filter((id) => !findings.some(({ rule }) => rule === id));
console.log(
  silent.length > 0 ? `\nThese rules did not fire: ${silent.join(", ")}` : "\nAll three rules fired, as they should.",
);
process.exitCode = silent.length > 0 ? 1 : 0;
