import { resolve } from "node:path";
import * as v from "valibot";
import type * as Api from "../types/sqllint.d.ts";
import { LEVELS } from "./config/rc-schema.ts";
import { validate } from "./config/validate.ts";
import { lintFile } from "./linter/lint-file.ts";
import { collect, publicResult } from "./linter/result.ts";
import { testRule as runRuleCases } from "./linter/rule-tester.ts";
import { chooseFiles } from "./project/files/selection.ts";
import { Workspace } from "./project/workspace.ts";
import { lintPaths } from "./runner/lint-files.ts";
import { DIALECTS } from "./syntax/dialect.ts";

const OptionsSpec = v.strictObject({
  cwd: v.optional(v.string()),
  config: v.optional(v.string()),
  dialect: v.optional(v.picklist(DIALECTS)),
  schema: v.optional(v.array(v.string())),
  rules: v.optional(v.record(v.string(), v.picklist(LEVELS))),
});

function workspaceOf(options: Api.Options): Workspace {
  const { cwd = ".", ...flags } = validate(OptionsSpec, options, "options");
  return new Workspace({ ...flags, cwd: resolve(cwd) });
}

export const lintText: typeof Api.lintText = async (text, { filename = "input.sql", ...options } = {}) => {
  const workspace = workspaceOf(options);
  return publicResult(
    collect([await lintFile(resolve(workspace.flags.cwd, filename), workspace, () => text.replace(/^\uFEFF/, ""))]),
  );
};

export const lintFiles: typeof Api.lintFiles = async (patterns, options = {}) => {
  const workspace = workspaceOf(options);
  const { paths, unmatched, failures } = await chooseFiles({ patterns: [patterns].flat() }, workspace);
  return publicResult(collect([{ failures: [...unmatched, ...failures] }, ...(await lintPaths(paths, workspace))]));
};

export const defineRule: typeof Api.defineRule = (rule) => rule;

export const testRule: typeof Api.testRule = runRuleCases;
