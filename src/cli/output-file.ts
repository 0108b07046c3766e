import { realpathSync } from "node:fs";
import { basename, resolve } from "node:path";
import { RC_NAMES } from "../config/load-rc.ts";
import type { Flags } from "../config/settings.ts";
import { statOrNothing } from "../project/files/pattern.ts";
import { Workspace } from "../project/workspace.ts";
import { DEFAULT_BASELINE } from "../runner/baseline/baseline.ts";
import { InputError } from "../source/input-error.ts";
import { isSourceFile } from "../source/paths.ts";
import { STDIO, type LintOptions } from "./options.ts";

const INPUT_NAMES = [...RC_NAMES, DEFAULT_BASELINE, ".gitignore", "package.json", "tsconfig.json"];

function isInputByName(path: string): boolean {
  return isSourceFile(path) || INPUT_NAMES.includes(basename(path));
}

function isAmong(file: string, paths: readonly (string | false | undefined)[]): boolean {
  const target = statOrNothing(file);
  return paths.some((path) => {
    if (!path) return false;
    const other = statOrNothing(path);
    return target && other ? other.ino === target.ino && other.dev === target.dev : resolve(path) === resolve(file);
  });
}

function refusal(file: string): InputError {
  return new InputError(`${file}: the report would overwrite a file that sqllint reads; give -o another name`);
}

/** The file that the report goes to, if any. A source that is not linted is safe too, as `-o *.sql` would hit one. */
export function outputFileOf(patterns: readonly string[], options: LintOptions): string | undefined {
  const { outputFile, config, baseline, log } = options;
  if (outputFile === undefined || outputFile === STDIO) return undefined;
  if (outputFile === "") throw new InputError("-o needs the name of a file");
  const target = statOrNothing(outputFile);
  if (target && !target.isFile()) return outputFile;
  const isNamed = isAmong(outputFile, [config, baseline, ...(log ? patterns : [])]);
  if (isNamed || (target && [outputFile, realpathSync(outputFile)].some(isInputByName))) throw refusal(outputFile);
  return outputFile;
}

/** An extended rc, a VSchema or a named schema may have any name, so only the settings of the files can tell. */
export async function guardSettings(
  outputFile: string | undefined,
  paths: readonly string[],
  flags: Flags,
): Promise<void> {
  if (outputFile === undefined || !statOrNothing(outputFile)?.isFile()) return;
  const inputs = new Set<string>();
  const { configuration } = new Workspace(flags, (path) => inputs.add(path));
  for (const path of [resolve(flags.cwd, "stdin.sql"), ...paths]) {
    // A configuration that cannot be loaded is reported with its files.
    const { schema } = (await configuration.settingsFor(path).catch(() => undefined)) ?? {};
    for (const pattern of schema?.patterns ?? []) inputs.add(resolve(schema?.folder ?? "", pattern));
  }
  if (isAmong(outputFile, [...inputs])) throw refusal(outputFile);
}
