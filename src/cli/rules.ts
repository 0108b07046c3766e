import { rulePage } from "../config/package.ts";
import { unknownName } from "../config/validate.ts";
import { Workspace } from "../project/workspace.ts";
import { forTerminal } from "../report/page.ts";
import { printable } from "../report/printable.ts";
import { InputError } from "../source/input-error.ts";
import { flagsOf, type SettingOptions } from "./options.ts";
import { colorsFor, EXIT, write } from "./terminal.ts";

export async function rules(id: string | undefined, options: SettingOptions): Promise<number> {
  const { rules: all } = await new Workspace(flagsOf(options)).configuration.configFor(process.cwd());
  const rule = all.find((each) => each.id === id);
  if (id !== undefined && !rule)
    throw new InputError(
      unknownName(
        "rule",
        id,
        all.map((each) => each.id),
      ),
    );
  const width = Math.max(...all.map((each) => each.id.length));
  const table = all
    .map((each) => `${each.id.padEnd(width)}  ${each.level.padEnd(6)}  ${printable(each.summary)}\n`)
    .join("");
  const page = rule && (rulePage(rule.id) ?? `${printable(rule.summary)}\n`);
  write(page ? forTerminal(page, colorsFor(options.color)) : table, undefined);
  return EXIT.clean;
}
