import { spawnSync } from "node:child_process";
import { PRODUCT } from "../support/command.js";
import { projectWithSqllint, read, ROOT } from "../support/project.js";

test("VS Code's tasks need no shell, which could eat an argument", () => {
  const { tasks } = JSON.parse(read(ROOT, "editors/vscode-tasks.json"));
  expect(tasks.map(({ type }) => type)).toEqual(["process", "process"]);
  const [{ command, args, problemMatcher }, watch] = tasks;
  expect(watch).toMatchObject({ command, args: [...args, "--watch"] });
  const cwd = projectWithSqllint({ "a.sql": PRODUCT });
  const filled = args.map((arg) => arg.replace("${workspaceFolder}", cwd));
  const { stdout } = spawnSync(command, filled, { cwd, encoding: "utf8" });
  expect(stdout.split("\n")[0]).toMatch(new RegExp(problemMatcher.pattern.regexp));
});

test("the recipe for Neovim names the project's folder, and no deprecated call", () => {
  const [recipe] = /```lua[^]*?```/.exec(read(ROOT, "docs/editors.md"));
  expect(recipe).toMatch(/vim\.lsp\.start\(.*root_dir/);
  expect(recipe).not.toContain("start_client");
});
