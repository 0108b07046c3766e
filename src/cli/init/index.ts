import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { RC_NAMES } from "../../config/load-rc.ts";
import { collect, findingsOf, summarise, type Finding, type Run } from "../../linter/result.ts";
import { chooseFiles } from "../../project/files/selection.ts";
import { Workspace } from "../../project/workspace.ts";
import { count } from "../../report/report.ts";
import { describeFindings, describeUnanalysed } from "../../report/summary.ts";
import { lintPaths } from "../../runner/lint-files.ts";
import { causeOf, InputError } from "../../source/input-error.ts";
import { EXIT, progressLine, say } from "../terminal.ts";
import { keySourceOf, rcText, type Above, type Plan } from "./rc-text.ts";
import { spanningFolders } from "./spanning.ts";
import { survey } from "./survey.ts";
import { keysOf, securityRemark } from "./tenancy-lines.ts";

const RC = ".sqllintrc";

async function rcAbove(workspace: Workspace): Promise<Above | undefined> {
  const { configuration, flags } = workspace;
  const path = configuration.rcPathFor(flags.cwd);
  return path ? { label: workspace.labelOf(path), config: await configuration.configFor(flags.cwd) } : undefined;
}

async function planFor(paths: readonly string[], workspace: Workspace): Promise<Plan> {
  const { configuration, flags } = workspace;
  const withoutOwnRc = paths.filter(
    (path) => configuration.rcPathFor(dirname(path)) === configuration.rcPathFor(flags.cwd),
  );
  return { above: await rcAbove(workspace), ...(await survey(withoutOwnRc, workspace)) };
}

function writeRc(text: string, flag: "w" | "wx"): void {
  try {
    writeFileSync(RC, text, { flag });
  } catch (error) {
    throw new InputError(`${RC}: cannot be written: ${causeOf(error)}`);
  }
}

function sayPlan(plan: Plan): void {
  const { dialect, schema, tenants, above } = plan;
  const tables = schema.sources.length > 0 ? count(schema.tables.length, "table") : "none found";
  say(`wrote ${RC} (dialect: ${dialect ?? "inferred for each file"}; schema: ${tables})`);
  if (above) say(`it extends ${above.label}`);
  if (keySourceOf(plan) !== "tenants" || tenants.chosen.length === 0) return;
  say(`tenant keys: ${keysOf(tenants.chosen, schema).join(", ")}; its comments give the evidence`);
  const remark = securityRemark(tenants);
  if (remark) say(remark);
}

/** A new workspace, since the old one has read the folder without its rc. */
async function firstRun(paths: readonly string[], cwd: string): Promise<Run> {
  const progress = progressLine();
  const outcomes = await lintPaths(paths, new Workspace({ cwd }), { onProgress: progress.update });
  progress.clear();
  return collect(outcomes);
}

function tenancyFindings({ files }: Run): Finding[] {
  return findingsOf(files).filter(({ rule }) => rule === "missing-tenant-filter" || rule === "unscoped-lookup");
}

function sayFindings(run: Run): void {
  const { length } = findingsOf(run.files);
  const ofTenancy = tenancyFindings(run).length;
  const unanalysed = describeUnanalysed(run.files);
  say(`${describeFindings(summarise(run.files))}${ofTenancy > 0 ? ` Tenancy gives ${ofTenancy} of them.` : ""}`);
  if (unanalysed) say(unanalysed);
  for (const failure of run.failures) say(failure);
  if (length > 0)
    say("run `sqllint` to see them, or `sqllint --update-baseline` to accept them and fail only on new ones");
}

/** Writes an rc, and says what it finds. Findings do not change the exit code. */
export async function init(): Promise<number> {
  const cwd = process.cwd();
  const workspace = new Workspace({ cwd });
  const existing = RC_NAMES.find((name) => workspace.folders.namesIn(cwd).has(name));
  if (existing) throw new InputError(`${existing}: it already exists, and was left as it is`);
  const { paths } = await chooseFiles({ patterns: ["."] }, workspace);
  const plan = await planFor(paths, workspace);
  const text = rcText(plan, workspace);
  writeRc(text, "wx");
  sayPlan(plan);
  if (paths.length === 0) return EXIT.clean;

  const run = await firstRun(paths, cwd);
  const spanning = spanningFolders(tenancyFindings(run));
  // The run may take long enough for someone to have begun editing the file.
  if (spanning.length > 0 && existsSync(RC) && readFileSync(RC, "utf8") === text)
    writeRc(rcText(plan, workspace, spanning), "w");
  sayFindings(run);
  return EXIT.clean;
}
