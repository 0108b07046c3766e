import { join } from "node:path";
import { Workspace } from "../../src/project/workspace.ts";
import { project } from "../support/project.js";

async function noticesAmong(...names) {
  const cwd = project(Object.fromEntries([...names, "pkg/q.sql"].map((name) => [name, ""])));
  return (await new Workspace({ cwd }).contextOf(join(cwd, "pkg/q.sql"))).remarks.notices;
}

test.each([".sqllintrc.jsonc", ".sqllintrc.js", ".sqlintrc", "sqllint.json", "pkg/sqllint.config.ts"])(
  "%s gets a notice",
  async (name) => expect(await noticesAmong(name)).toEqual([expect.stringContaining(`${name} is not read`)]),
);

test("of two rc files in a folder, the one that loses is named", async () => {
  expect(await noticesAmong(".sqllintrc", ".sqllintrc.json")).toEqual([
    ".sqllintrc.json is not read: .sqllintrc is beside it",
  ]);
});

test("examples, reports and the baseline get none", async () => {
  expect(await noticesAmong(".sqllintrc.example", "sqllint.sarif", ".sqllint-baseline.json")).toEqual([]);
});
