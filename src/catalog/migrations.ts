import { basename, dirname } from "node:path";

const DOWN_FILE = /(^|[._-])(down|rollback|undo)\.sql$|^U\d[\d._]*__|\/(down|revert|rollbacks?)\/[^/]+$/i;
/** dbmate, goose, sql-migrate, node-pg-migrate and MyBatis mark a file's two halves. */
const SECTION =
  /^[ \t]*--[ \t]*(?:migrate:(up|down)|\+(?:goose|migrate)[ \t]+(up|down)|(up|down) migration|\/\/[ \t]*@(undo))\b/gim;
const VERSION = /^[Vv]?\d/;

export function isDownMigration(path: string): boolean {
  return DOWN_FILE.test(basename(path)) || DOWN_FILE.test(path.replaceAll("\\", "/"));
}

/** Whether the file's name, or its folder's as in Prisma, starts with a version. */
export function isMigration(path: string): boolean {
  return VERSION.test(basename(path)) || VERSION.test(basename(dirname(path)));
}

export function withoutDownSections(text: string): string {
  const marks = [...text.matchAll(SECTION)];
  const kept = marks.map((mark, index) =>
    mark.slice(1).some((word) => word?.toLowerCase() === "up") ? text.slice(mark.index, marks[index + 1]?.index) : ";",
  );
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
