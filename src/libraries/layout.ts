import { basename, dirname } from "node:path";
import { LIBRARIES } from "./index.ts";

const TOOLS = LIBRARIES.flatMap(({ schema }) => schema ?? []);
const DOWN_FILE = /[/._-](down|rollback|undo)\.sql$|\/(down|revert|rollbacks?)\/[^/]+$/i;
const COMMENT_LINE = /^[ \t]*--[ \t]*(.*)/gm;
const VERSION = /^[Vv]?\d/;

export function isDownMigration(path: string): boolean {
  const plain = path.replaceAll("\\", "/");
  return DOWN_FILE.test(plain) || TOOLS.some(({ downFile }) => downFile?.test(plain));
}

/** Whether the file's name, or its folder's as in Prisma, starts with a version. */
export function isMigration(path: string): boolean {
  return VERSION.test(basename(path)) || VERSION.test(basename(dirname(path)));
}

export function withoutDownSections(text: string): string {
  const starts = (half: "up" | "down", mark: RegExpExecArray): boolean =>
    TOOLS.some(({ sections }) => sections?.[half]?.test(mark[1] ?? ""));
  const marks = [...text.matchAll(COMMENT_LINE)].filter((mark) => starts("up", mark) || starts("down", mark));
  const kept = marks.map((mark, index) => (starts("up", mark) ? text.slice(mark.index, marks[index + 1]?.index) : ";"));
  return text.slice(0, marks[0]?.index) + kept.join("\n");
}

/** Flyway's `V1_1__x` is version 1.1 and follows `V1__x`; its repeatable `R__x` comes after every version. */
function sortKey(path: string): string {
  return path
    .replace(
      /(^|[\\/])[Vv](\d[\d._]*?)__/,
      (_, slash: string, version: string) => `${slash}${version.replaceAll("_", ".")} `,
    )
    .replace(/\d+/g, (digits) => digits.padStart(24, "0"))
    .toLowerCase();
}

/** Natural order, in which 2 comes before 10. */
export function inMigrationOrder(paths: readonly string[]): string[] {
  return paths
    .map((path) => [sortKey(path), path] as const)
    .sort(([a], [b]) => (a < b ? -1 : a > b ? 1 : 0))
    .map(([, path]) => path);
}
