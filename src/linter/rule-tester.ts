import { fromPlugin } from "../../rules/plugin.ts";
import type { Rule, RuleCase, RuleCases } from "../../types/sqllint.d.ts";
import { readChanges, Schema } from "../catalog/schema.ts";
import { NO_CONFIG } from "../config/load-rc.ts";
import { mergeSettings } from "../config/settings.ts";
import { lintSource } from "./lint-source.ts";

async function faultOf(
  rule: Rule,
  { sql, dialect, schema = "", options, marks }: RuleCase<unknown>,
  isValid: boolean,
): Promise<string | undefined> {
  const { catalog } = new Schema(
    await readChanges([{ path: "schema.sql", text: schema }], { dialect, packageDialect: undefined }),
  );
  const defaults = mergeSettings(NO_CONFIG, [], { cwd: "", dialect }, () => undefined);
  const rules = [
    { rule: fromPlugin(rule), severity: "error" as const, options },
    ...defaults.rules.filter((active) => active.rule.id === "parse-error"),
  ];
  const { findings, statements } = await lintSource({
    file: "case.sql",
    text: sql,
    kind: "other",
    settings: { ...defaults, rules },
    catalog,
    models: [],
    hasSchema: !catalog.isEmpty,
    packageDialect: undefined,
  });
  const unexpected = findings.find((finding) => isValid || finding.rule !== rule.id);
  if (statements === 0) return "it holds no statement";
  if (unexpected) return unexpected.message;
  if (!isValid && findings.length === 0) return "nothing was reported";
  const marked = findings.map(({ mark }) => mark.text.slice(mark.from, mark.to));
  return marks && JSON.stringify(marks) !== JSON.stringify(marked)
    ? `it marks ${JSON.stringify(marked)}, not ${JSON.stringify(marks)}`
    : undefined;
}

export async function testRule<Options>(rule: Rule<Options>, cases: RuleCases<Options>): Promise<void> {
  const faults: string[] = [];
  if (!cases.valid?.length && !cases.invalid?.length) faults.push("there are no cases");
  for (const kind of ["valid", "invalid"] as const) {
    for (const each of cases[kind] ?? []) {
      const test = typeof each === "string" ? { sql: each } : each;
      const fault = await faultOf(rule, test, kind === "valid");
      if (fault) faults.push(`${kind} case ${JSON.stringify(test.sql)}: ${fault}`);
    }
  }
  if (faults.length > 0) throw new Error(`${rule.id}:\n  ${faults.join("\n  ")}`);
}
