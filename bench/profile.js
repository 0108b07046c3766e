// Shows where one thread's time goes: `node bench/profile.js FOLDER [ARGUMENTS]` runs sqllint in that folder.
// With no folder, it profiles the benchmark's two trees.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { writeSqlTree } from "./corpus.js";
import { run } from "./measure.js";
import { writeMonorepo } from "./monorepo.js";

const pathOf = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));

/** A sample belongs to the innermost call on its stack that one of these matches. */
const PARTS = [
  ["garbage collection", /^\(garbage collector\)/],
  ["PostgreSQL's parser, and reading its JSON", /node_modules\/libpg-query\//],
  ["oxc's parser and resolver", /node_modules\/oxc-/],
  ["listing and reading files", /^node:fs|^src\/project\/(files|gitignore)/],
  ["searching text for signs", /^src\/(linter\/signs|typescript\/(prefilter|other-engines)|source\/infer-dialect)/],
  ["following values and builders", /^src\/(typescript|libraries)\//],
  ["lexer and SQL tree", /^src\/syntax\//],
  ["analysis and rules", /^(src\/analysis|rules)\//],
  ["schema and settings", /^src\/(catalog|project|config)\//],
  ["start-up and the rest", /^src\/(linter|runner|cli|report)\/|^\(root\)/],
];

/** The source file of each line of the bundle, from the comments that esbuild leaves. */
function sourcesOfLines() {
  let source = "";
  return readFileSync(pathOf("dist/sqllint.cjs"), "latin1")
    .split("\n")
    .map((line) => (source = /^\/\/ (\S+\.[mc]?[jt]s)$/.exec(line)?.[1] ?? source));
}

function partsByNode(nodes) {
  const sources = sourcesOfLines();
  const byId = new Map(nodes.map((node) => [node.id, node]));
  const parts = new Map();
  for (const pending = [[nodes[0].id]]; pending.length > 0;) {
    const [id, callers] = pending.pop();
    const { callFrame, children = [] } = byId.get(id);
    const { url, lineNumber, functionName } = callFrame;
    const place = url.endsWith("sqllint.cjs") ? sources[lineNumber] : url || functionName;
    parts.set(id, PARTS.find(([, pattern]) => pattern.test(place))?.[0] ?? callers);
    for (const child of children) pending.push([child, parts.get(id)]);
  }
  return parts;
}

function profile(title, folder, args, scratch) {
  const profiler = ["--cpu-prof", `--cpu-prof-dir=${scratch}`, "--cpu-prof-name=profile.json"];
  const command = [process.execPath, ...profiler, pathOf("bin/sqllint.js"), ...args];
  const env = { SQLLINT_WORKERS: "0", SQLLINT_CACHE_DIR: join(scratch, "cache") };
  // The first run fills the caches.
  for (let round = 0; round < 2; round++) run(command, folder, env);
  const { nodes, samples } = JSON.parse(readFileSync(join(scratch, "profile.json"), "utf8"));
  const parts = partsByNode(nodes);
  console.log(`\n${title}`);
  for (const [name] of PARTS) {
    const share = samples.filter((id) => parts.get(id) === name).length / samples.length;
    console.log(`${(share * 100).toFixed(0).padStart(3)}% ${name}`);
  }
}

const [folder, ...args] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "sqllint-profile-"));
try {
  if (folder) profile(folder, folder, args, scratch);
  else {
    const [sql, monorepo] = ["sql", "monorepo"].map((name) => mkdtempSync(join(scratch, name)));
    writeSqlTree(sql, 5000);
    const { samples } = writeMonorepo(monorepo, 5000);
    profile("5,000 SQL files", sql, [], scratch);
    profile("the monorepo", monorepo, [], scratch);
    profile("the monorepo, with --cache", monorepo, ["--cache"], scratch);
    profile("one Drizzle file", monorepo, [samples.Drizzle], scratch);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
