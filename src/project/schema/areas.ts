import { readdirSync, statSync, type Dirent } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import type { Folders } from "../../config/folders.ts";
import { MIGRATIONS_FOLDER, TEST_FOLDER } from "../../source/file-kind.ts";
import { relativePath } from "../../source/paths.ts";
import { isIgnoredBy, readRules, type GitIgnore, type Rules } from "../gitignore.ts";
import { isCodeFile } from "./source.ts";

const MANIFESTS = [
  "package.json",
  "go.mod",
  "Cargo.toml",
  "pyproject.toml",
  "composer.json",
  "Gemfile",
  "pom.xml",
  "build.gradle",
  "build.gradle.kts",
];
/** Deeper in a package, these may be an application's own words. */
const SAMPLE_FOLDER = /^(examples?|samples?|docs?|bench(marks?)?|vendor|third[_-]party)$/i;
const USUAL_NAME = /^(migrations?|drizzle|schemas?|(schema|structure)\.sql|schema\.prisma)$/;
export const MAX_FOLDERS = 10_000;

/** A part of a repository that is searched as one, down to where other areas begin. */
export interface Area {
  readonly folder: string;
  /** An `aside` holds tests or samples, whose schemas are not the application's. `open` is the rest of a repository. */
  readonly kind: "package" | "aside" | "open";
}

interface Listing {
  readonly files: readonly string[];
  readonly inner: readonly Area[];
  /** How many were met. Only the first `MAX_FOLDERS` were read. */
  readonly folders: number;
}

function areaAt(folder: string, outer: Area, holds: (name: string) => boolean): Area | undefined {
  const name = basename(folder);
  const isAside = TEST_FOLDER.test(name) || (dirname(folder) === outer.folder && SAMPLE_FOLDER.test(name));
  if (isAside) return { folder, kind: "aside" };
  return MANIFESTS.some(holds) ? { folder, kind: "package" } : undefined;
}

/** The areas that hold a folder, from its own out to the one at `top`. */
export function areasAround(folder: string, top: string, folders: Folders): Area[] {
  const holds = (name: string): boolean => folders.namesIn(folder).has(name);
  if (folder === top || dirname(folder) === folder)
    return [{ folder, kind: MANIFESTS.some(holds) ? "package" : "open" }];
  const outer = areasAround(dirname(folder), top, folders);
  const own = outer[0] && areaAt(folder, outer[0], holds);
  return own ? [own, ...outer] : outer;
}

/** A schema in a usual place counts though git ignores it: it is often generated, or caught by `*.sql`. */
export function isPassedOver(path: string, { folder }: Area, gitignore: GitIgnore): boolean {
  const steps = relativePath(folder, path).split("/");
  return (isCodeFile(path) || !steps.some((step) => USUAL_NAME.test(step))) && gitignore.ignores(path);
}

function entriesOf(folder: string): Dirent[] {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** A link is followed only to migrations, and no further link from there, so that no loop is entered. */
function isLinkToMigrations(entry: Dirent, path: string): boolean {
  try {
    return entry.isSymbolicLink() && MIGRATIONS_FOLDER.test(entry.name) && statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The wanted files of an area. It reads the nearer folders first, and none that is hidden, ignored or another repository. */
export function listArea(area: Area, gitignore: GitIgnore, isWanted: (path: string) => boolean): Listing {
  const files: string[] = [];
  const inner: Area[] = [];
  const queue = [{ folder: area.folder, rules: gitignore.rulesAbove(area.folder), isLinked: false, isUsual: false }];
  for (const [index, { folder, rules: inherited, isLinked, isUsual }] of queue.entries()) {
    if (index === MAX_FOLDERS) break;
    const entries = entriesOf(folder);
    const holds = (name: string): boolean => entries.some((entry) => entry.name === name);
    if (index > 0 && entries.some((entry) => entry.name === ".git" && entry.isDirectory())) continue;
    const other = index > 0 && areaAt(folder, area, holds);
    if (other) {
      inner.push(other);
      continue;
    }
    const rules: readonly Rules[] = holds(".gitignore") ? [...readRules(folder), ...inherited] : inherited;
    for (const entry of entries.filter(({ name }) => !name.startsWith(".") && name !== "node_modules")) {
      const path = folder.endsWith(sep) ? join(folder, entry.name) : folder + sep + entry.name;
      const isLink = !isLinked && isLinkToMigrations(entry, path);
      if (entry.isDirectory() || isLink) {
        const isNowUsual = isUsual || USUAL_NAME.test(entry.name);
        if (isNowUsual || !isIgnoredBy(rules, path, true))
          queue.push({ folder: path, rules, isLinked: isLinked || isLink, isUsual: isNowUsual });
      } else if ((entry.isFile() || entry.isSymbolicLink()) && isWanted(path)) files.push(path);
    }
  }
  return { files: files.sort(), inner, folders: queue.length };
}
