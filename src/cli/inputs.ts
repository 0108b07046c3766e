import { resolve } from "node:path";
import { buffer } from "node:stream/consumers";
import { chooseFiles, ignoredBy, type Chosen, type Request } from "../project/files/selection.ts";
import type { Remarks, Workspace } from "../project/workspace.ts";
import { InputError } from "../source/input-error.ts";
import { STDIO, type LintOptions } from "./options.ts";

export interface Inputs extends Chosen {
  /** The bytes to lint in place of what is on disk. */
  readonly contents?: ReadonlyMap<string, Buffer>;
}

export function requestOf(patterns: readonly string[], { ignorePattern }: LintOptions): Request {
  return { patterns: patterns.length > 0 ? patterns : ["."], ignorePatterns: ignorePattern };
}

async function fromGit(request: Request, { changed }: LintOptions, workspace: Workspace): Promise<Inputs> {
  const { Repository } = await import("../project/files/git.ts");
  if (changed !== undefined)
    return chooseFiles(
      request,
      workspace,
      new Repository(`--changed ${changed}`, workspace.folders).changedSince(changed),
    );
  const repository = new Repository("--staged", workspace.folders);
  const staged = repository.staged();
  const chosen = await chooseFiles(request, workspace, [...staged.keys()]);
  const wanted = new Set(chosen.paths);
  return { ...chosen, contents: repository.contentsOf(new Map([...staged].filter(([path]) => wanted.has(path)))) };
}

async function withStdin(patterns: readonly string[], options: LintOptions, workspace: Workspace): Promise<Inputs> {
  if (options.staged || options.changed !== undefined)
    throw new InputError("standard input cannot be linted with --staged or --changed");
  if (options.stdin && patterns.length > 0)
    throw new InputError("--stdin takes no paths; name its file with --stdin-filename");
  const path = resolve(options.stdinFilename ?? "stdin.sql");
  const others = await chooseFiles({ patterns, ignorePatterns: options.ignorePattern }, workspace);
  const contents = new Map([[path, await buffer(process.stdin)]]);
  const isIgnored = await ignoredBy(options.ignorePattern ?? [], workspace.flags.cwd);
  if (options.stdinFilename !== undefined && isIgnored(path))
    return { ...others, skipped: [...others.skipped, { path, reason: "excluded", isNamed: true }] };
  return { ...others, paths: [...new Set([path, ...others.paths])], contents };
}

/** The files that a command line asks for. */
export async function inputsOf(
  patterns: readonly string[],
  options: LintOptions,
  workspace: Workspace,
): Promise<Inputs> {
  const paths = patterns.filter((pattern) => pattern !== STDIO);
  if (options.stdin || paths.length < patterns.length) return withStdin(paths, options, workspace);
  if (options.stdinFilename !== undefined) throw new InputError("--stdin-filename needs --stdin");
  const request = requestOf(patterns, options);
  const usesGit = options.staged || options.changed !== undefined;
  return usesGit ? fromGit(request, options, workspace) : chooseFiles(request, workspace);
}

/** What is wrong with the paths, and with the rc's globs. Only a run on whole folders can tell that a glob is idle. */
export async function remarksOn(inputs: Inputs, options: LintOptions, workspace: Workspace): Promise<Remarks> {
  const { paths, folders, unmatched, failures } = inputs;
  const idle = folders.length > 0 ? await workspace.configuration.idleOverrides(paths, folders) : [];
  return options.errorOnUnmatchedPattern === false
    ? { failures, notices: [...unmatched, ...idle] }
    : { failures: [...unmatched, ...failures], notices: idle };
}
