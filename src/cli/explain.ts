import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { explain as explainSubject } from "../linter/explain.ts";
import { contextFor, subjectOf } from "../linter/lint-file.ts";
import { Workspace } from "../project/workspace.ts";
import { EXPLANATION_FORMATS } from "../report/explanation.ts";
import { readText } from "../source/decode.ts";
import { InputError } from "../source/input-error.ts";
import { flagsOf, type SettingOptions } from "./options.ts";
import { colorsFor, EXIT, write } from "./terminal.ts";

export interface ExplainOptions extends SettingOptions {
  readonly format: keyof typeof EXPLANATION_FORMATS;
}

export async function explain(place: string, options: ExplainOptions): Promise<number> {
  // A column is allowed and ignored, so that a finding's place can be pasted.
  const [, file = place, line] = (existsSync(place) ? undefined : /^(.+?):(\d+)(?::\d+)?$/.exec(place)) ?? [];
  const workspace = new Workspace(flagsOf(options));
  const path = resolve(file);
  const text = readText(path, file);
  const context = await contextFor(path, text, workspace);
  if (!context) throw new InputError(`${file}: the configuration ignores this file`);
  const statements = await explainSubject(
    subjectOf(path, text, context, workspace),
    line === undefined ? undefined : Number(line),
  );
  if (statements.length === 0)
    throw new InputError(`${place}: there is no query ${line === undefined ? "in this file" : "on this line"}`);
  write(EXPLANATION_FORMATS[options.format](statements, colorsFor(options.color)), undefined);
  return EXIT.clean;
}
