import { join, relative } from "node:path";
import { Workspace } from "../../src/project/workspace.ts";
import { project } from "../support/project.js";

const PACKAGES = {
  "apps/web/package.json": { name: "web" },
  "libs/db/package.json": { name: "@shop/db" },
  "libs/old/deep/package.json": { name: "deep" },
  "libs/broken/package.json": "{",
};

function membersOf(files) {
  const cwd = project({ ...PACKAGES, ...files });
  const members = new Workspace({ cwd }).packages.workspaceOf(join(cwd, "apps/web/src"));
  return Object.fromEntries([...members].map(([name, folder]) => [name, relative(cwd, folder)]));
}

test.each([
  [{ "package.json": { workspaces: ["apps/web", "./libs/*/"] } }],
  [{ "package.json": { workspaces: { packages: ["{apps,libs}/*"] } } }],
  [{ "pnpm-workspace.yaml": "packages:\n  - '**'\n  - '!libs/old/**'\n" }],
])("reads the workspace %j", (files) => expect(membersOf(files)).toEqual({ web: "apps/web", "@shop/db": "libs/db" }));

test("** goes down several folders", () =>
  expect(membersOf({ "package.json": { workspaces: ["libs/**"] } })).toHaveProperty("deep", "libs/old/deep"));

test("packages that no workspace lists are not one", () =>
  expect(membersOf({ "package.json": { name: "top", workspaces: null } })).toEqual({}));
