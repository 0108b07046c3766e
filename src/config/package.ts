import { createHash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

/** A hash of the source, put in by the build. */
declare const BUILD_ID: string | undefined;

function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) || dirname(folder) === folder ? folder : findRoot(dirname(folder));
}

/** The folder that sqllint is installed in. */
export const PACKAGE_ROOT: string = findRoot(dirname(fileURLToPath(import.meta.url)));

export const VERSION: string = (
  JSON.parse(readFileSync(join(PACKAGE_ROOT, "package.json"), "utf8")) as { version: string }
).version;

/** Differs between any two builds that may give different results. */
export const BUILD: string = `${VERSION}+${typeof BUILD_ID === "string" ? BUILD_ID : "source"}`;

/** A built-in rule's page of the manual. */
export function rulePage(id: string): string | undefined {
  const path = join(PACKAGE_ROOT, "docs", "rules", `${id}.md`);
  return /^[a-z-]+$/.test(id) && existsSync(path) ? readFileSync(path, "utf8") : undefined;
}

export function digest(...parts: readonly string[]): string {
  const hash = createHash("sha256");
  for (const part of parts) hash.update(part).update("\0");
  return hash.digest("hex").slice(0, 32);
}
