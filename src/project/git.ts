import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { InputError } from "../source/input-error.ts";

function git(flag: string, cwd: string, args: readonly string[], input?: string): Buffer {
  try {
    return execFileSync("git", args, { cwd, input, maxBuffer: Infinity, stdio: "pipe" });
  } catch (error) {
    const { code, stderr } = error as { code?: string; stderr?: Buffer };
    throw new InputError(
      `${flag}: ${
        code === "ENOENT"
          ? "git is not installed"
          : stderr
              ?.toString()
              .trim()
              .split("\n")[0]
              ?.replace(/^fatal: /, "") || "git found nothing"
      }`,
    );
  }
}

function fields(output: Buffer): string[] {
  return output.toString().split("\0").filter(Boolean);
}

function topOf(flag: string, cwd: string): string {
  return join(cwd, git(flag, cwd, ["rev-parse", "--show-cdup"]).toString().trim());
}

/** The files that differ from where this branch left `ref`, and those that git does not track yet. */
export function changedFiles(ref: string, cwd: string): string[] {
  const flag = `--changed ${ref}`;
  const top = topOf(flag, cwd);
  let base: string;
  try {
    base = git(flag, top, ["merge-base", "--end-of-options", ref, "HEAD"]).toString().trim();
  } catch {
    throw new InputError(
      `${flag}: git knows no commit that it shares with HEAD; in a shallow clone, fetch more history`,
    );
  }
  const changed = git(flag, top, ["diff", "--name-only", "--no-renames", "--diff-filter=d", "-z", base, "--"]);
  return [...fields(changed), ...fields(git(flag, top, ["ls-files", "--others", "--exclude-standard", "-z"]))].map(
    (name) => join(top, name),
  );
}

/** The files that the next commit adds or changes, as they are in the index. */
export function stagedFiles(cwd: string, isWanted: (path: string) => boolean): Map<string, Buffer> {
  const top = topOf("--staged", cwd);
  const listed = fields(
    git("--staged", top, ["diff", "--cached", "--raw", "--no-abbrev", "--no-renames", "--diff-filter=AMT", "-z"]),
  );
  const blobs = listed.flatMap((line, index) => {
    const [, mode, , id] = index % 2 === 0 ? line.split(" ") : [];
    const path = join(top, listed[index + 1] ?? "");
    return mode?.startsWith("100") && isWanted(path) ? [{ path, id }] : [];
  });
  const output = git("--staged", top, ["cat-file", "--batch"], blobs.map(({ id }) => `${id}\n`).join(""));
  let offset = 0;
  return new Map(
    blobs.map(({ path }) => {
      const start = output.indexOf("\n", offset) + 1;
      const size = Number(output.toString("utf8", offset, start).split(" ")[2]);
      offset = start + size + 1;
      return [path, output.subarray(start, start + size)];
    }),
  );
}
