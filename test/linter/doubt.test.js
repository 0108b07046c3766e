import { BUILT_IN_RULES } from "../../rules/index.ts";
import { Catalog } from "../../src/catalog/catalog.ts";
import { NO_CONFIG } from "../../src/config/load-rc.ts";
import { mergeSettings } from "../../src/config/settings.ts";
import { lintSource } from "../../src/linter/lint-source.ts";

const doubter = {
  id: "doubter",
  level: "error",
  on: "query",
  check: ({ statement, surroundings }, report) =>
    report(statement, { message: "", isDoubtful: surroundings.fileKind === "migration" }),
};

async function rulesBroken(text, { kind = "migration", isStrict = false, ...rc }) {
  const config = { ...NO_CONFIG, isStrict, rules: [...BUILT_IN_RULES, doubter] };
  const settings = mergeSettings(config, [{ rc, folder: "", label: "rc" }], { cwd: "" }, () => undefined);
  const { findings } = await lintSource({ file: "a.sql", text, kind, settings, catalog: new Catalog(), models: [] });
  return findings.map(({ rule }) => rule);
}

test.each([
  [{}, []],
  [{ kind: "other" }, ["doubter"]],
  [{ pedantic: true }, ["doubter"]],
  [{ isStrict: true }, ["doubter"]],
  [{ isStrict: true, pedantic: false }, []],
])("a doubtful finding is shown only under pedantic: %j", async (settings, rules) => {
  expect(await rulesBroken("SELECT 1", settings)).toEqual(rules);
});

test("a comment that silences a hidden finding is used", async () => {
  const text = "SELECT 1; -- sqllint-disable-line doubter\n-- sqllint-disable-line doubter\n";
  expect(await rulesBroken(text, { rules: { "unused-suppression": "warn" } })).toEqual(["unused-suppression"]);
});
