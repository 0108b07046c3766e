import { realpathSync } from "node:fs";
import { basename } from "node:path";
import { RC_NAMES } from "../config/load-rc.ts";
import { statOrNothing } from "../project/files/pattern.ts";
import { DEFAULT_BASELINE } from "../runner/baseline/baseline.ts";
import { InputError } from "../source/input-error.ts";
import { languageOf } from "../source/paths.ts";
import { STDIO, type LintOptions } from "./options.ts";

function isInputByName(path: string): boolean {
  return !!languageOf(path) || /\.prisma$/i.test(path) || [...RC_NAMES, DEFAULT_BASELINE].includes(basename(path));
}

/** The file that the report goes to, if any. A source that is not linted is safe too, as `-o *.sql` would hit one. */
export function outputFileOf(patterns: readonly string[], options: LintOptions): string | undefined {
  const { outputFile, config, baseline, log } = options;
  if (outputFile === undefined || outputFile === STDIO) return undefined;
  const target = statOrNothing(outputFile);
  if (!target?.isFile()) return outputFile;
  const inputs = [config, baseline, ...(log ? patterns : [])].map((path) => (path ? statOrNothing(path) : undefined));
  const isInput = inputs.some((input) => input?.ino === target.ino && input.dev === target.dev);
  if (isInput || [outputFile, realpathSync(outputFile)].some(isInputByName))
    throw new InputError(`${outputFile}: the report would overwrite a file that sqllint reads; give -o another name`);
  return outputFile;
}
