import { symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { withSlashes } from "../../src/project/files/pattern.ts";
import { chooseFiles } from "../../src/project/files/selection.ts";
import { Workspace } from "../../src/project/workspace.ts";
import { project } from "../support/project.js";

const FILES = ["a.sql", "src/a.sql", "src/b.ts", "src/gen/c.sql", "src/[id]/d.ts", ".db/e.sql", "out/f.sql", "g.txt"];
const cwd = project({ ...Object.fromEntries(FILES.map((name) => [name, ""])), ".gitignore": "out" });
const SRC = ["src/[id]/d.ts", "src/a.sql", "src/b.ts"];

describe.each([
  ["on disk", undefined],
  ["among git's files", FILES.map((name) => join(cwd, name))],
])("%s", (_, listed) => {
  async function choose(patterns, ignorePatterns) {
    const workspace = new Workspace({ cwd });
    const { paths, unmatched } = await chooseFiles({ patterns, ignorePatterns }, workspace, listed);
    return [...paths.map((path) => workspace.labelOf(path)), ...unmatched];
  }

  test.each([
    [["."], ["a.sql", ...SRC, "src/gen/c.sql"]],
    [["!src/gen/**"], ["a.sql", ...SRC]],
    [["src", "!src/gen/**"], SRC],
    [["src", "!gen/**"], SRC],
    [["src", "!./src/gen/"], SRC],
    [["src/a.sql", "a.sql", "!**/src/*.sql"], ["a.sql"]],
    [["*.sql"], ["a.sql"]],
    [["**/*.sql"], ["a.sql", "src/a.sql", "src/gen/c.sql"]],
    [["src/[ab].{sql,ts}"], ["src/a.sql", "src/b.ts"]],
    [["{src,lib}/*/*.sql"], ["src/gen/c.sql"]],
    [["src/[id]"], ["src/[id]/d.ts"]],
    [["src/\\[id\\]/*.ts"], ["src/[id]/d.ts"]],
    [[`${cwd}/src/*.ts`], ["src/b.ts"]],
    [[".db"], [".db/e.sql"]],
    [["**/.db/*.sql"], [".db/e.sql"]],
    [["out", "g.txt"], []],
    [["sr"], ["sr: no such file or folder"]],
    [["src/*.psql"], ["src/*.psql: no SQL or TypeScript file matches"]],
  ])("%j", async (patterns, expected) => expect(await choose(patterns)).toEqual(expected));

  test("an ignore pattern with no slash matches at any depth", async () => {
    expect(await choose(["."], ["gen", "*.ts"])).toEqual(["a.sql", "src/a.sql"]);
  });

  test.each(["/src", join(cwd, "src"), `../${basename(cwd)}/src/**`])(
    "an ignore pattern may be a path: %#",
    async (path) => {
      expect(await choose(["."], [path])).toEqual(["a.sql"]);
    },
  );
});

test("a path through a link matches the real paths that git lists", async () => {
  const link = join(project(), "link");
  symlinkSync(cwd, link);
  const listed = [join(cwd, "a.sql"), join(cwd, "src/a.sql")];
  const { paths } = await chooseFiles({ patterns: [join(link, "src")] }, new Workspace({ cwd }), listed);

  expect(paths).toEqual([listed[1]]);
});

test("a backslash in a glob separates folders on Windows alone", () => {
  expect([withSlashes("src\\**\\*.sql", "\\"), withSlashes("\\[id\\]", "/")]).toEqual(["src/**/*.sql", "\\[id\\]"]);
});
