import { collect, type Outcome } from "../linter/result.ts";
import { scopesOf, type Placed } from "../project/status.ts";
import { Workspace } from "../project/workspace.ts";
import { STATUS_FORMATS } from "../report/status.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { inputsOf, remarksOn } from "./inputs.ts";
import { flagsOf, type LintOptions } from "./options.ts";
import { guardSettings } from "./output-file.ts";
import { colorsFor, EXIT, say, write } from "./terminal.ts";

/** Shows the settings and the schema of the files that would be linted. Returns the exit code. */
export async function status(patterns: readonly string[], options: LintOptions): Promise<number> {
  const { format, color, outputFile } = options;
  if (format !== "stylish" && format !== "json") throw new InputError("--status has only the formats stylish and json");
  const workspace = new Workspace(flagsOf(options));
  const inputs = await inputsOf(patterns, options, workspace);
  await guardSettings(outputFile, inputs.paths, workspace.flags);
  const files: Placed[] = [];
  const remarks = new Set<Outcome>([await remarksOn(inputs, options, workspace)]);
  for (const path of inputs.paths) {
    try {
      const context = await workspace.contextOf(path);
      if (context) files.push({ path, context });
      if (context) remarks.add(context.remarks);
    } catch (error) {
      remarks.add({ failures: [causeOf(error)] });
    }
  }
  write(STATUS_FORMATS[format](scopesOf(files, workspace), colorsFor(color, outputFile !== undefined)), outputFile);
  const { notices, failures } = collect([...remarks]);
  for (const message of [...notices, ...failures]) say(message);
  return failures.length > 0 ? EXIT.failure : EXIT.clean;
}
