import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import { VERSION } from "../config/package.ts";
import { LEVELS, type Level } from "../config/rc-schema.ts";
import { FORMATS } from "../report/index.ts";
import { printable } from "../report/printable.ts";
import { causeOf } from "../source/input-error.ts";
import { DIALECTS } from "../syntax/dialect.ts";
import type { ExplainOptions } from "./explain.ts";
import { lint } from "./lint.ts";
import { flagsOf, type LintOptions, type SettingOptions } from "./options.ts";
import { outputFileOf } from "./output-file.ts";
import { EXIT, say } from "./terminal.ts";

function parseRule(text: string, earlier: Readonly<Record<string, Level>> | undefined): Record<string, Level> {
  const [id = "", written] = text.split("=");
  const level = LEVELS.find((each) => each === written);
  if (!level) throw new InvalidArgumentError(`Write ID=LEVEL, where LEVEL is one of ${LEVELS.join(", ")}.`);
  return { ...earlier, [id]: level };
}

function parseCount(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

function repeated(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

function withSettings(command: Command): Command {
  return command
    .option("-c, --config <file>", "use this configuration, and not the nearest .sqllintrc")
    .addOption(new Option("--dialect <name>", "the SQL dialect").choices(DIALECTS))
    .option("--schema <glob>", "DDL, dumps, migrations or models (repeatable)", repeated)
    .option("--color", "always use colour")
    .option("--no-color", "never use colour");
}

async function run(paths: readonly string[], given: LintOptions): Promise<number> {
  const options = { ...given, outputFile: outputFileOf(paths, given) };
  if (options.status) return (await import("./status.ts")).status(paths, options);
  if (options.log) return (await import("./log.ts")).lintLogs(paths, options);
  return options.watch ? (await import("./watch.ts")).watch(paths, options) : lint(paths, options);
}

function commandLine(finish: (code: number) => void): Command {
  const program = new Command("sqllint")
    .description("Finds SQL that touches rows nobody meant it to, in .sql files and in TypeScript.")
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      outputError: (text, write) =>
        write(
          `sqllint: ${printable(
            text
              .replace(/^error: /, "")
              .trim()
              .replace(/\n\(/, " ("),
          )}\n`,
        ),
    })
    .addHelpText(
      "after",
      "\nExit codes: 0 no errors; 1 an error, or too many warnings; 2 wrong usage or unreadable input.",
    );

  withSettings(program)
    .argument("[paths...]", "files, folders, globs, or - for standard input (default: the current folder)")
    .option("--rule <id=level>", "set a rule to off, warn or error (repeatable)", parseRule)
    .addOption(new Option("-f, --format <name>", "the output format").choices(Object.keys(FORMATS)).default("stylish"))
    .option("-o, --output-file <file>", "write the report to a file")
    .addOption(new Option("--stdin", "lint standard input").conflicts(["staged", "changed", "watch"]))
    .option("--stdin-filename <name>", "the name that decides standard input's language and settings")
    .option("--ignore-pattern <glob>", "leave these files out (repeatable)", repeated)
    .option("--no-error-on-unmatched-pattern", "do not fail for a path or glob that names nothing")
    .option("--statistics", "count the findings by rule and by file")
    .option("--quiet", "show errors only")
    .option("--max-warnings <n>", "exit 1 if there are more warnings", parseCount)
    .addOption(
      new Option("--staged", "lint the staged files, as they are in git's index").conflicts(["changed", "watch"]),
    )
    .option("--changed <ref>", "lint the files that differ from where this branch left <ref>")
    .option("--baseline <file>", "accept the findings in this file (default: the nearest .sqllint-baseline.json)")
    .option("--no-baseline", "show the findings that the baseline accepts too")
    .addOption(new Option("--update-baseline", "write the findings to the baseline").conflicts("watch"))
    .option("--cache", "reuse the results of unchanged files")
    .option("--watch", "lint again whenever a file changes")
    .addOption(
      new Option("--status", "show the settings and the schema that the files get, and lint nothing").conflicts([
        "watch",
        "updateBaseline",
      ]),
    )
    .addOption(
      new Option("--log", "lint the statements in these logs, or in the log on standard input").conflicts([
        "staged",
        "changed",
        "watch",
        "status",
        "stdinFilename",
      ]),
    )
    .action(async (paths: string[], options: LintOptions) => finish(await run(paths, options)));

  program
    .command("init")
    .description("write a .sqllintrc from what this folder holds")
    .action(async () => finish(await (await import("./init/index.ts")).init()));

  withSettings(program.command("rules"))
    .description("list the rules, or show one's page")
    .argument("[id]")
    .action(async (id: string | undefined, options: SettingOptions) =>
      finish(await (await import("./rules.ts")).rules(id, { ...program.opts(), ...options })),
    );

  withSettings(program.command("explain"))
    .description("draw a statement's joins, and the shards that it goes to")
    .argument("<file[:line]>")
    .addOption(
      new Option("-f, --format <name>", "the output format").choices(["text", "json", "mermaid"]).default("text"),
    )
    .action(async (place: string, options: ExplainOptions) =>
      finish(await (await import("./explain.ts")).explain(place, { ...program.opts(), ...options })),
    );

  withSettings(program.command("lsp"))
    .description("run the language server on standard input and output")
    .option("--stdio", "accepted for clients that pass it")
    .option("--clientProcessId <pid>", "accepted for clients that pass it")
    .action(async (options: SettingOptions) =>
      (await import("../lsp/server.ts")).serve(flagsOf({ ...program.opts(), ...options })),
    );
  return program;
}

/** After `--` a word is a path, though commander would still take `init` for the command. */
function withPlainPaths(argv: readonly string[], { commands }: Command): string[] {
  const first = argv.includes("--") ? argv.indexOf("--") + 1 : Infinity;
  return argv.map((word, index) =>
    index >= first && commands.some((each) => each.name() === word) ? `./${word}` : word,
  );
}

/** Runs a command line, and sets the exit code. */
export async function main(argv: readonly string[]): Promise<void> {
  // A reader that has seen enough, such as `head`, is no error.
  for (const stream of [process.stdout, process.stderr]) {
    stream.on("error", (error: NodeJS.ErrnoException) => {
      if (error.code === "EPIPE") return;
      process.exitCode = EXIT.failure;
      if (stream === process.stdout) say(`standard output cannot be written: ${causeOf(error)}`);
    });
  }
  try {
    const program = commandLine((code) => (process.exitCode = code));
    await program.parseAsync(withPlainPaths(argv, program), { from: "user" });
  } catch (error) {
    if (!(error instanceof CommanderError)) say(causeOf(error));
    process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? EXIT.clean : EXIT.failure;
  }
}
