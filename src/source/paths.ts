import { relative, sep } from "node:path";

/** A path relative to a folder, with forward slashes. */
export function relativePath(folder: string, path: string): string {
  const inside = path.startsWith(folder + sep) ? path.slice(folder.length + 1) : relative(folder, path);
  return sep === "/" ? inside : inside.replaceAll(sep, "/");
}

/** Whether a path is a folder itself, or lies under it. */
export function isWithin(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep);
}

export type Language = "sql" | "typescript";

export function languageOf(path: string): Language | undefined {
  if (/\.(sql|psql|pgsql)$/i.test(path)) return "sql";
  return /\.([cm]?[jt]s|[jt]sx|vue|svelte|astro)$/i.test(path) && !/\.(min\.js|d\.[cm]?ts)$/i.test(path)
    ? "typescript"
    : undefined;
}

/** Whether a file of this name is linted, or read as a schema. */
export function isSourceFile(path: string): boolean {
  return !!languageOf(path) || /\.prisma$/i.test(path);
}
