import { execFileSync, spawnSync } from "node:child_process";
import { join } from "node:path";
import { ROOT } from "./project.js";

export const BIN = join(ROOT, "bin", "sqllint.js");
export const PRODUCT = "SELECT * FROM users, orders;\n";
export const JOINED = "SELECT * FROM users u, orders o WHERE o.user_id = u.id;\n";

/** Runs the built command. */
export function sqllint(cwd, args = [], { input, env } = {}) {
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...args], {
    cwd,
    input,
    env: { ...process.env, ...env },
    encoding: "utf8",
    maxBuffer: Infinity,
  });
  expect(stderr).not.toMatch(/^\s+at .*:\d+:\d+/m);
  return { status, stdout, stderr };
}

/** Runs it with `--format json`. `places` has each finding's `file:line:column`. */
export function sqllintJson(cwd, args = [], options = {}) {
  const run = sqllint(cwd, ["--format", "json", ...args], options);
  const report = JSON.parse(run.stdout);
  return { ...run, ...report, places: report.findings.map(({ file, line, column }) => `${file}:${line}:${column}`) };
}

export function git(cwd, ...args) {
  const settings = ["user.name=test", "user.email=test@example.com", "init.defaultBranch=main", "commit.gpgsign=false"];
  return execFileSync("git", [...settings.flatMap((each) => ["-c", each]), ...args], {
    cwd,
    encoding: "utf8",
    stdio: "pipe",
  });
}
