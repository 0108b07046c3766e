import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { git, JOINED, PRODUCT, sqllint, sqllintJson } from "../support/command.js";
import { project, write } from "../support/project.js";

function commit(cwd, files) {
  write(cwd, files);
  git(cwd, "add", ".");
  git(cwd, "commit", "-m", "change");
}

function repository(files) {
  const cwd = project();
  git(cwd, "init");
  commit(cwd, files);
  return cwd;
}

test("--staged lints the index, not the work tree", () => {
  const cwd = repository({ "old.sql": PRODUCT, "removed.sql": PRODUCT });
  write(cwd, { "sub/é $(x).sql": PRODUCT, "fixed.sql": JOINED, "gone.sql": PRODUCT });
  git(cwd, "rm", "removed.sql");
  git(cwd, "add", ".");
  write(cwd, { "sub/é $(x).sql": JOINED, "fixed.sql": PRODUCT });
  rmSync(join(cwd, "gone.sql"));
  expect(sqllintJson(cwd, ["--staged"]).places).toEqual(["gone.sql:1:22", "sub/é $(x).sql:1:22"]);
  expect(sqllintJson(join(cwd, "sub"), ["--staged"]).places).toEqual(["é $(x).sql:1:22"]);
});

test("--staged works before the first commit", () => {
  const cwd = project({ "a.sql": PRODUCT });
  git(cwd, "init");
  expect(sqllint(cwd, ["--staged"]).status).toBe(0);
  git(cwd, "add", ".");
  expect(sqllint(cwd, ["--staged"]).status).toBe(1);
});

test("--changed lints what this branch changed, and not what the other did", () => {
  const cwd = repository({ "old.sql": PRODUCT, "edited.sql": JOINED });
  git(cwd, "branch", "topic");
  commit(cwd, { "old.sql": `${PRODUCT}\n` });
  git(cwd, "checkout", "topic");
  commit(cwd, { "added.sql": PRODUCT });
  write(cwd, { "edited.sql": PRODUCT, "untracked.sql": PRODUCT });
  expect(sqllintJson(cwd, ["--changed", "main"]).places).toEqual([
    "added.sql:1:22",
    "edited.sql:1:22",
    "untracked.sql:1:22",
  ]);
});

test("a ref is never an option of git", () => {
  const cwd = repository({ "a.sql": JOINED });
  expect(sqllint(cwd, ["--changed=--output=made"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("no such ref"),
  });
  expect(existsSync(join(cwd, "made"))).toBe(false);
});

test("outside a repository, the error says so", () => {
  expect(sqllint(project(), ["--staged"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not a git repository"),
  });
});

test("a hook in a subfolder of a linked worktree sees the staged files", () => {
  const main = repository({ "api/src/a.sql": JOINED });
  const linked = join(project(), "linked");
  git(main, "worktree", "add", linked);
  git(write(linked, { "api/src/a.sql": PRODUCT }), "add", ".");
  const env = { GIT_DIR: git(linked, "rev-parse", "--absolute-git-dir").trim() };

  expect(sqllintJson(join(linked, "api"), ["--staged", "src"], { env }).places).toEqual(["src/a.sql:1:22"]);
});

test("--staged fails for a path that names nothing, and tells of a staged file that a full run skips too", () => {
  const cwd = repository({ "api/a.sql": JOINED });
  git(write(cwd, { ".db/q.sql": PRODUCT }), "add", ".");

  expect(sqllint(cwd, ["--staged", "ap"])).toMatchObject({
    status: 2,
    stderr: "sqllint: ap: no such file or folder\n",
  });
  expect(sqllint(cwd, ["--staged"])).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(".db/q.sql is hidden"),
  });
  expect(sqllint(cwd, ["--staged", ".db"]).status).toBe(1);
});

test("--changed looks into a new submodule, and into an untracked repository", () => {
  const cwd = repository({ "a.sql": JOINED });
  const inner = repository({ "q.sql": PRODUCT });
  git(cwd, "-c", "protocol.file.allow=always", "submodule", "add", inner, "added");
  git(cwd, "clone", inner, "cloned");

  expect(sqllintJson(cwd, ["--changed", "main"]).places).toEqual(["added/q.sql:1:22", "cloned/q.sql:1:22"]);
});

test("a ref that shares no commit is told from one that does not exist", () => {
  const cwd = repository({ "a.sql": JOINED });
  git(cwd, "checkout", "--orphan", "other");
  commit(cwd, { "b.sql": JOINED });

  expect(sqllint(cwd, ["--changed", "main"]).stderr).toContain("git knows no commit that it shares with HEAD");
  expect(sqllint(cwd, ["--changed", "mian"]).stderr).toBe("sqllint: --changed mian: no such ref\n");
});
