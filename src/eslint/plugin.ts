import type { Linter, Rule } from "eslint";
import { resolve } from "node:path";
import type Plugin from "../../types/eslint.d.cts";
import { BUILD, VERSION } from "../config/package.ts";
import { isWithin } from "../source/paths.ts";
import { LintedFile } from "./linted-file.ts";
import { ALL_ON, rulesOver } from "./rules.ts";
import { Visit } from "./visit.ts";

const FILES = ["**/*.{js,mjs,cjs,jsx,ts,mts,cts,tsx}", "**/*.{sql,psql,pgsql}"];

/** ESLint takes one file at a time from `preprocess` to `postprocess`. */
let visit: Visit | undefined;
/** The files that reach the rules without our processor. */
const unprocessed = new WeakMap<object, LintedFile>();

/** ESLint names a block as if its file were a folder. */
function isBlockOfVisit(filename: string): boolean {
  const path = resolve(filename);
  return !!visit && path !== visit.file.path && isWithin(path, visit.file.path);
}

function fileOf({ filename, sourceCode }: Rule.RuleContext): LintedFile {
  if (visit && isWithin(resolve(filename), visit.file.path)) {
    visit.wasReached = true;
    return visit.file;
  }
  const file = unprocessed.get(sourceCode) ?? new LintedFile(filename, sourceCode.text);
  unprocessed.set(sourceCode, file);
  return file;
}

const processor: Linter.Processor = {
  meta: { name: "sqllint/files", version: BUILD },
  // Other plugins' fixes pass through it.
  supportsAutofix: true,
  preprocess(text, filename) {
    if (isBlockOfVisit(filename)) return [text];
    visit = new Visit(new LintedFile(filename, text), text);
    return [...visit.blocks];
  },
  postprocess(lists, filename) {
    if (!visit || isBlockOfVisit(filename)) return lists.flat();
    const ended = visit;
    visit = undefined;
    return ended.messages(lists);
  },
};

export function eslintPlugin(): typeof Plugin {
  const recommended: Linter.Config = { name: "sqllint/recommended", files: FILES, processor, rules: ALL_ON };
  const plugin = { meta: { name: "sqllint", version: VERSION }, rules: rulesOver(fileOf), configs: { recommended } };
  recommended.plugins = { sqllint: plugin };
  return plugin;
}
