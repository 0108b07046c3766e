import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Folders } from "../../config/folders.ts";
import { InputError } from "../../source/input-error.ts";

const SUBMODULE = "160000";

interface Change {
  readonly path: string;
  readonly mode: string;
  readonly id: string;
  readonly isAdded: boolean;
}

function causeOfFailure({ code, stderr }: { code?: string; stderr?: Buffer }): string {
  if (code === "ENOENT") return "git is not installed";
  const [firstLine = ""] = String(stderr ?? "")
    .trim()
    .split("\n");
  return firstLine.replace(/^fatal: /, "") || "git found nothing";
}

function fields(output: Buffer): string[] {
  return output.toString().split("\0").filter(Boolean);
}

/** The repository around the working folder. Its errors name the `flag` that asked for it. */
export class Repository {
  private readonly flag: string;
  private readonly top: string;

  constructor(flag: string, folders: Folders) {
    const { cwd } = folders;
    this.flag = flag;
    // A hook in a linked worktree has GIT_DIR alone, with which git takes any working folder for the top.
    const found = process.env.GIT_WORK_TREE ? undefined : folders.nearestWith(cwd, [".git"]);
    this.top = found ?? join(cwd, this.git(["rev-parse", "--show-cdup"], { cwd }).toString().trim());
  }

  /** The files that differ from where this branch left `ref`, and those that git does not track yet. */
  changedSince(ref: string): string[] {
    const changes = this.diff("--diff-filter=d", this.baseOf(ref), "--");
    const untracked = this.listFiles(this.top, "--others").flatMap((path) =>
      /[/\\]$/.test(path) ? this.filesOfInner(path) : path,
    );
    const changed = changes.flatMap(({ path, mode, isAdded }) =>
      mode === SUBMODULE && isAdded ? this.filesOfInner(path) : path,
    );
    return [...changed, ...untracked];
  }

  /** The files that the next commit adds or changes, each with the id of its content. */
  staged(): Map<string, string> {
    const files = this.diff("--cached", "--diff-filter=AMT").filter(({ mode }) => mode.startsWith("100"));
    return new Map(files.map(({ path, id }) => [path, id]));
  }

  contentsOf(files: ReadonlyMap<string, string>): Map<string, Buffer> {
    const output = this.git(["cat-file", "--batch"], { input: [...files.values()].map((id) => `${id}\n`).join("") });
    let offset = 0;
    return new Map(
      [...files.keys()].map((path) => {
        const start = output.indexOf("\n", offset) + 1;
        const size = Number(output.toString("utf8", offset, start).split(" ")[2]);
        offset = start + size + 1;
        return [path, output.subarray(start, start + size)];
      }),
    );
  }

  private baseOf(ref: string): string {
    const base = this.answerTo("merge-base", "--end-of-options", ref, "HEAD");
    if (base) return base;
    this.git(["rev-parse", "--git-dir"]);
    const isKnown = !!this.answerTo("rev-parse", "--verify", "--end-of-options", `${ref}^{commit}`);
    const problem = isKnown ? "git knows no commit that it shares with HEAD" : "no such ref";
    const isShallow = this.answerTo("rev-parse", "--is-shallow-repository") === "true";
    throw new InputError(`${this.flag}: ${problem}${isShallow ? "; in a shallow clone, fetch more history" : ""}`);
  }

  private diff(...args: string[]): Change[] {
    const listed = fields(this.git(["diff", "--raw", "--no-abbrev", "--no-renames", "-z", ...args]));
    return listed.flatMap((line, index) => {
      if (index % 2 === 1) return [];
      const [, mode = "", , id = "", status] = line.split(" ");
      return { path: join(this.top, listed[index + 1] ?? ""), mode, id, isAdded: status === "A" };
    });
  }

  private listFiles(cwd: string, ...args: string[]): string[] {
    // A hook's variables describe the outer repository.
    const own = Object.entries(process.env).filter(([name]) => !/^GIT_(DIR|WORK_TREE|INDEX_FILE)$/.test(name));
    const env = cwd === this.top ? process.env : Object.fromEntries(own);
    const names = fields(this.git(["ls-files", "--exclude-standard", "-z", ...args], { cwd, env }));
    return names.map((name) => join(cwd, name));
  }

  /** Of a submodule, or of another repository inside this one. */
  private filesOfInner(folder: string): string[] {
    if (!existsSync(join(folder, ".git"))) return [];
    return this.listFiles(folder, "--cached", "--others").filter((path) => existsSync(path));
  }

  private answerTo(...args: string[]): string | undefined {
    try {
      return this.git(args).toString().trim();
    } catch {
      return undefined;
    }
  }

  private git(
    args: readonly string[],
    options: { cwd?: string; input?: string; env?: NodeJS.ProcessEnv } = {},
  ): Buffer {
    try {
      return execFileSync("git", args, { cwd: this.top, ...options, maxBuffer: Infinity, stdio: "pipe" });
    } catch (error) {
      throw new InputError(`${this.flag}: ${causeOfFailure(error as { code?: string; stderr?: Buffer })}`);
    }
  }
}
