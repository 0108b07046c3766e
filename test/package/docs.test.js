import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";
import { PRODUCT, sqllint } from "../support/command.js";
import { project, projectWithSqllint, read, ROOT } from "../support/project.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const EXAMPLE = join(ROOT, "fixtures/example");
const blocksOf = (page, language) =>
  [...read(ROOT, page).matchAll(/```(\w*)\n([^]*?)```/g)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);

test("every link leads to a file and a heading that exist", () => {
  const links = PAGES.flatMap((page) =>
    [...read(ROOT, page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)].map(([, file, anchor]) => ({
      target: file ? join(dirname(page), file) : page,
      anchor,
    })),
  );
  const hasHeading = (page, anchor) => new RegExp(`^#+ ${anchor.replaceAll("-", " ")}$`, "im").test(read(ROOT, page));
  expect(links.length).toBeGreaterThan(50);
  expect(
    links.filter(({ target, anchor }) => !existsSync(join(ROOT, target)) || (anchor && !hasHeading(target, anchor))),
  ).toEqual([]);
});

test("the output in the docs is real", () => {
  // Under a folder called fixtures, code counts as a test's.
  const tour = project();
  cpSync(join(ROOT, "fixtures/tour"), tour, { recursive: true });
  const output = sqllint(tour).stdout + sqllint(tour, ["--log"], { input: read(tour, "tests.txt") }).stdout;
  for (const frame of blocksOf("README.md", "")[0].split("\n\n")) expect(output).toContain(frame);
  expect(sqllint(EXAMPLE, ["explain", "queries/orders.sql:2"]).stdout).toContain(
    blocksOf("docs/command-line.md", "")[0],
  );
  expect(sqllint(EXAMPLE, ["--status"]).stdout).toContain(blocksOf("docs/command-line.md", "")[1]);
});

test("every flag is documented", () => {
  const flags = sqllint(ROOT, ["--help"]).stdout.match(/--[a-z-]+/g);
  expect(flags.filter((flag) => !read(ROOT, "docs/command-line.md").includes(flag))).toEqual(["--version", "--help"]);
});

test("the code on the API's page runs", () => {
  const [linting, plugin, testing] = blocksOf("docs/api.md", "js");
  const cwd = projectWithSqllint({
    "linting.mjs": linting,
    "soft-delete.mjs": plugin,
    "testing.mjs": testing,
    "src/a.sql": PRODUCT,
  });

  expect(plugin).toBe(read(ROOT, "fixtures/plugin/soft-delete.js"));
  for (const name of ["linting.mjs", "testing.mjs"])
    expect(spawnSync(process.execPath, [name], { cwd, encoding: "utf8" })).toMatchObject({ status: 0, stderr: "" });
});
