import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { parse } from "yaml";
import { JOINED, PRODUCT } from "../support/command.js";
import { project, read, ROOT } from "../support/project.js";

const { inputs, runs } = parse(read(ROOT, "action.yml"));

/** Runs the action's last step as a runner would. */
function runAction(cwd, given) {
  const { env, run } = runs.steps.at(-1);
  const valueOf = (expression) =>
    expression.replace(/\$\{\{ inputs\.(\S+) \}\}/, (_, name) => given[name] ?? inputs[name].default);
  const values = Object.fromEntries(Object.entries(env).map(([name, expression]) => [name, valueOf(expression)]));
  return spawnSync("bash", ["-eo", "pipefail", "-c", run], {
    cwd,
    env: { ...process.env, ...values, GITHUB_ACTION_PATH: ROOT },
    encoding: "utf8",
  });
}

test("it annotates and fails on a finding, and passes on good SQL", () => {
  const cwd = project({ "bad.sql": PRODUCT, "my dir/good.sql": JOINED });
  expect(runAction(cwd, {})).toMatchObject({ status: 1, stdout: expect.stringMatching(/^::error file=bad\.sql/) });
  expect(runAction(cwd, { paths: "my dir\n", format: "sarif", "output-file": "a b.sarif" })).toMatchObject({
    status: 0,
    stdout: "",
  });
  expect(JSON.parse(read(cwd, "a b.sarif")).runs[0].results).toEqual([]);
});

test("a path is neither shell code, an option nor a command", () => {
  const cwd = project({ "init/a.sql": JOINED });
  expect(runAction(cwd, { paths: "$(touch made)\n--update-baseline" }).status).toBe(2);
  expect(runAction(cwd, { paths: "init" }).status).toBe(0);
  expect(readdirSync(cwd)).toEqual(["init"]);
});
