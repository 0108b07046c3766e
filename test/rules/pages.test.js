import { readdirSync } from "node:fs";
import { join } from "node:path";
import { BUILT_IN_RULES } from "../../rules/index.ts";
import { lint } from "../support/lint.js";
import { read, ROOT } from "../support/project.js";

const IDS = BUILT_IN_RULES.map(({ id }) => id).sort();

function blocksUnder(page, heading) {
  const section = page.split(/^## /m).find((each) => each.startsWith(`${heading}\n`)) ?? "";
  return [...section.matchAll(/```(\w+)\n([^]*?)```/g)].map(([, language, code]) => ({ language, code }));
}

test.each([
  ["rules", ".ts", ["index", "plugin", "rule"]],
  ["test/rules", ".test.js", ["pages"]],
  ["docs/rules", ".md", ["README"]],
])("%s has one file for each rule", (folder, ending, others) => {
  const names = readdirSync(join(ROOT, folder)).map((name) => name.replace(ending, ""));
  expect(names.filter((name) => !others.includes(name)).sort()).toEqual(IDS);
});

describe.each(IDS)("the page of %s", (id) => {
  const page = read(ROOT, `docs/rules/${id}.md`);
  const setup = Object.fromEntries(blocksUnder(page, "Setup").map(({ language, code }) => [language, code]));
  const settings = { extends: "strict", dialect: "postgresql", schema: setup.sql, ...JSON.parse(setup.json ?? "{}") };
  const rulesIn = async ({ language, code }) => {
    const filename = /^-- (\S+\.sql)\n/.exec(code)?.[1] ?? `example.${language}`;
    return (await lint(code, { ...settings, filename })).findings.map(({ rule }) => rule);
  };

  test("has every section", () => {
    for (const heading of ["Bad", "Good", "Options", "Limits", "When not to use it"])
      expect(page).toContain(`\n## ${heading}\n`);
  });

  test.each(blocksUnder(page, "Bad"))("bad example %#", async (block) => {
    expect(await rulesIn(block)).toContain(id);
  });

  test.each(blocksUnder(page, "Good"))("good example %#", async (block) => {
    const opinions = ["implicit-join", "unindexed-filter"].filter((rule) => rule !== id);
    expect((await rulesIn(block)).filter((rule) => !opinions.includes(rule))).toEqual([]);
  });
});
