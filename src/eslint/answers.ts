import { existsSync, readFileSync } from "node:fs";
import { dirname } from "node:path";
import { BUILT_IN_RULES } from "../../rules/index.ts";
import { Folders } from "../config/folders.ts";
import { collect, type Diagnostic } from "../linter/result.ts";
import { withHelp } from "../report/report.ts";
import { LiveWorkspace } from "../runner/live-workspace.ts";
import { decode, utf16Order } from "../source/decode.ts";
import { memo } from "../source/memo.ts";
import { isWithin, languageOf } from "../source/paths.ts";
import type { Span } from "../syntax/ast.ts";
import { tokenize } from "../syntax/lexer/lexer.ts";
import { PLUGIN_RULE, remark, type Analysis, type Problem, type Question, type Syntax } from "./protocol.ts";

const ESLINT_CONFIGS = ["js", "mjs", "cjs", "ts", "mts", "cts"].map((extension) => `eslint.config.${extension}`);
const FEW_INPUTS = 100;
const SWEEP_REFRESH_MS = 1000;

/** One project in a process that may be a single sweep over its files, or an editor's for days. */
class Project {
  readonly workspace: LiveWorkspace;
  private readonly seen = new Set<string>();
  private refreshedAt = 0;

  constructor(cwd: string) {
    this.workspace = new LiveWorkspace({ cwd });
  }

  /** To look at every input before each file of a sweep would take quadratic time. */
  refreshFor(path: string): void {
    const isSweep = !this.seen.has(path) && Date.now() - this.refreshedAt < SWEEP_REFRESH_MS;
    this.seen.add(path);
    if (isSweep && this.workspace.inputCount > FEW_INPUTS) return;
    this.workspace.refresh();
    this.refreshedAt = Date.now();
  }
}

const projects = new Map<string, Project>();

/** ESLint's own working folder need not be that of its process, and a processor is not told of it. */
function workingFolderOf({ path, cwd }: Question): string {
  if (isWithin(path, cwd)) return cwd;
  return new Folders(cwd, () => undefined).nearestWith(dirname(path), ESLINT_CONFIGS) ?? cwd;
}

/** ESLint reads every file as UTF-8. If that garbled this one, its true text. */
function redecoded({ path, text }: Question): string | undefined {
  if (!/[\0\uFFFD]/.test(text) || !existsSync(path)) return undefined;
  const bytes = readFileSync(path);
  const isUtf8 = !utf16Order(bytes) && Buffer.from(bytes.toString()).equals(bytes);
  return !isUtf8 && bytes.toString() === text ? decode(bytes) : undefined;
}

function problemOf(finding: Diagnostic): Problem {
  const { rule, severity, line, column, endLine, endColumn, fix } = finding;
  const problem = { rule, severity, message: withHelp(finding, "; "), line, column, endLine, endColumn, fix };
  if (BUILT_IN_RULES.some(({ id }) => id === rule)) return problem;
  return { ...problem, rule: PLUGIN_RULE, message: `${rule}: ${problem.message}` };
}

export async function analysis(question: Question): Promise<Analysis> {
  const cwd = workingFolderOf(question);
  const project = memo(projects, cwd, () => new Project(cwd));
  project.refreshFor(question.path);
  const trueText = redecoded(question);
  const { result, ...remarks } = await project.workspace.lint(question.path, trueText ?? question.text);
  const { failures, notices } = collect([remarks]);
  // A repair's offsets hold only in the text that ESLint has.
  const findings = (result?.findings ?? []).map((each) => (trueText ? { ...each, fix: undefined } : each));
  return {
    problems: [
      ...failures.map((failure) => remark(failure, "error")),
      ...(result?.notices ?? []).map((notice) => remark(notice, "warning")),
      ...findings.map(problemOf),
    ],
    notices,
  };
}

export async function syntax({ path, text }: Question): Promise<Syntax> {
  if (languageOf(path) === "sql") {
    const comments: Span[] = [];
    tokenize(text, { dialect: undefined, onComment: (comment) => comments.push(comment) });
    return { isValid: true, comments };
  }
  const { parseProgram, parseSkeleton } = await import("../typescript/parse.ts");
  const whole = parseProgram(path, text);
  const { errors, comments } = (whole ?? parseSkeleton(path, text)).result;
  return { isValid: !!whole && errors.length === 0, comments: comments.map(({ start, end }) => ({ start, end })) };
}
