import { existsSync, readFileSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import { layOut } from "../libraries/layout.ts";
import { InputError } from "../source/input-error.ts";

const MIGRATION_FOLDERS = [
  "migrations",
  "db/migrations",
  "db/migration",
  "database/migrations",
  "sql/migrations",
  "src/migrations",
  "src/db/migrations",
  "src/main/resources/db/migration",
  "prisma/migrations",
  "supabase/migrations",
  "drizzle",
];
const DESCRIPTIONS = [
  "schema.sql",
  "db/schema.sql",
  "db/structure.sql",
  "database/schema.sql",
  "sql/schema.sql",
  "src/db/schema.sql",
  "supabase/schema.sql",
  "supabase/schemas",
  "schema.prisma",
  "prisma/schema.prisma",
  "prisma/schema",
];

async function expand(pattern: string, root: string, ignore: readonly string[]): Promise<string[]> {
  const path = resolve(root, pattern);
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile()) return [path];
  const { globby, convertPathToPattern } = await import("globby");
  const glob = stats ? `${convertPathToPattern(path)}/**` : pattern;
  const files = await globby(glob, {
    cwd: root,
    absolute: true,
    ignore: ["**/node_modules/**", ...ignore],
    followSymbolicLinks: false,
    suppressErrors: true,
  });
  const paths = files.filter((file) => /\.(sql|psql|pgsql|ddl|prisma)$/i.test(file)).map((file) => resolve(file));
  return [...layOut(paths, (other) => (existsSync(other) ? readFileSync(other, "utf8") : undefined)).files];
}

/** The files that the patterns name, in the order of the patterns. `origin` is where the patterns were given. */
export async function expandSchema(patterns: readonly string[], root: string, origin: string): Promise<string[]> {
  const ignore = patterns.filter((pattern) => pattern.startsWith("!")).map((pattern) => pattern.slice(1));
  const files: string[] = [];
  for (const pattern of patterns.filter((each) => !each.startsWith("!"))) {
    const found = await expand(pattern, root, ignore);
    if (found.length === 0)
      throw new InputError(`${origin}: the schema pattern "${pattern}" matches no .sql or .prisma file`);
    files.push(...found);
  }
  return [...new Set(files)];
}

/** The usual places under a folder that hold a schema, each with its files. `names` are the folder's entries. */
export async function findSchema(root: string, names: ReadonlySet<string>): Promise<Map<string, string[]>> {
  const found = new Map<string, string[]>();
  for (const place of [...MIGRATION_FOLDERS, ...DESCRIPTIONS].filter(
    (each) => names.has(each.split("/")[0] ?? "") && existsSync(join(root, each)),
  )) {
    const files = await expand(place, root, []);
    if (files.length > 0) found.set(place, files);
  }
  return found;
}
