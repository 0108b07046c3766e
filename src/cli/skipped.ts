import { summarise, type Run } from "../linter/result.ts";
import type { Skip, SkipReason } from "../project/files/selection.ts";
import type { Workspace } from "../project/workspace.ts";
import { listed } from "../report/report.ts";
import { groupedBy } from "../source/group-by.ts";
import { languageOf } from "../source/paths.ts";
import type { Inputs } from "./inputs.ts";
import type { LintOptions } from "./options.ts";

const MOST_NAMES = 3;

/** Each follows "is" or "are". */
const WORDING: Readonly<Record<SkipReason | "rc", string>> = {
  type: "neither SQL nor TypeScript, by the name",
  gitignore: "ignored by .gitignore or .git/info/exclude",
  installed: "in node_modules",
  excluded: "left out by !glob or --ignore-pattern",
  hidden: "hidden, and linted only if named",
  link: "a link to a folder, and linted only if named",
  rc: 'ignored by the configuration\'s "ignore"',
};

type Passed = Omit<Skip, "reason"> & { readonly reason: keyof typeof WORDING };

function describe(skipped: readonly Passed[], workspace: Workspace): string[] {
  return [...groupedBy(skipped, ({ reason }) => reason)].map(([reason, group]) => {
    const names = [...new Set(group.map(({ path }) => workspace.labelOf(path)))];
    return `${listed(names, MOST_NAMES)} ${names.length === 1 ? "is" : "are"} ${WORDING[reason]}`;
  });
}

async function ignoredByRc(paths: readonly string[], { configuration }: Workspace): Promise<Passed[]> {
  const settings = await Promise.all(paths.map((path) => configuration.settingsFor(path).catch(() => "unknown")));
  return paths.filter((_, index) => !settings[index]).map((path) => ({ path, reason: "rc", isNamed: false }));
}

function noFileIn({ staged, changed }: LintOptions): string {
  const state = staged ? "is staged" : changed === undefined ? "was found" : `differs from ${changed}`;
  return `no SQL or TypeScript file ${state}`;
}

/** Someone who names or stages a SQL file expects it to be checked, unless they left it out for sqllint's sake. */
function isSurprising({ path, reason, isNamed }: Skip): boolean {
  return isNamed && reason !== "excluded" && languageOf(path) === "sql";
}

/** Says why a run linted no statement, or else which files it passed over unexpectedly. */
export async function skipNotices(
  run: Run,
  { paths, skipped }: Inputs,
  options: LintOptions,
  workspace: Workspace,
): Promise<string[]> {
  const { files, statements } = summarise(run.files);
  if (statements > 0 || run.failures.length > 0) return describe(skipped.filter(isSurprising), workspace);
  const reasons = describe([...skipped, ...(await ignoredByRc(paths, workspace))], workspace);
  if (files > 0) return reasons;
  return (reasons.length > 0 ? reasons : [noFileIn(options)]).map((reason) => `nothing was linted: ${reason}`);
}
