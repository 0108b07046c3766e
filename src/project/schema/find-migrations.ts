import { basename, dirname } from "node:path";
import { hasVersion, isVersioned, layOut } from "../../libraries/layout.ts";
import { dialectNamed } from "../../libraries/schema-tool.ts";
import { MIGRATIONS_FOLDER } from "../../source/file-kind.ts";
import { groupedBy } from "../../source/group-by.ts";
import { hasOldName, otherEngine, type Search } from "./search.ts";
import { sampleOf, shareOf } from "./sniff.ts";
import { homeOf, isCodeFile, type Findings } from "./source.ts";

/** A project that runs on several engines has a series for each. */
const ENGINE_FOLDER =
  /^(postgres(ql)?|pg|mysql|mariadb|sqlite3?|mssql|sqlserver|oracle|h2|clickhouse|duckdb|cassandra)$/i;

/** The folder around a file that is called migrations, or the one in that which is for the file's engine. */
function namedFolderOf(path: string, search: Search): string | undefined {
  const folder = dirname(path);
  const name = basename(folder);
  if ((MIGRATIONS_FOLDER.test(name) && !hasVersion(name)) || name === "drizzle") return folder;
  const outer = folder === search.area.folder ? undefined : namedFolderOf(folder, search);
  const standsApart = ENGINE_FOLDER.test(name) || (!hasVersion(name) && hasOldName(folder, search));
  return outer && standsApart ? folder : outer;
}

/** The folder of the series that a file would be in. In some layouts each migration has a folder of its own. */
function seriesOf(path: string, search: Search): string {
  const isNested = hasVersion(basename(dirname(path))) && !hasVersion(basename(path));
  const folder = isNested && dirname(path) !== search.area.folder ? dirname(dirname(path)) : dirname(path);
  return namedFolderOf(path, search) ?? folder;
}

/** A folder of any name holds migrations if its versioned files mostly define, and hardly any is a plain query. */
function looksLikeMigrations(files: readonly string[], search: Search): boolean {
  if (search.area.kind === "aside" || (files.length < 2 && !files.some(isCodeFile))) return false;
  const sample = sampleOf(files).map(search.sniff);
  return shareOf(sample, ({ defines }) => defines) >= 0.5 && shareOf(sample, ({ reads }) => reads) <= 0.15;
}

/** A tool that runs code passes over the SQL scripts that people leave beside it. */
function strayScriptsAmong(files: readonly string[]): string[] {
  return shareOf(files, isCodeFile) > 0.5 ? files.filter((path) => !isCodeFile(path) && !isVersioned(path)) : [];
}

/** The series of migrations among some files, and the files that are in none. */
export function findMigrations(paths: readonly string[], search: Search): Findings & { readonly rest: string[] } {
  const found: Findings = { sources: [], leftOut: [] };
  const used = new Set<string>();
  for (const [folder, all] of groupedBy(paths, (path) => seriesOf(path, search))) {
    const isNamed = all.some((path) => namedFolderOf(path, search));
    const members = isNamed ? all : all.filter(isVersioned);
    const strays = strayScriptsAmong(members);
    const layout = layOut(
      members.filter((path) => !strays.includes(path)),
      search.read,
    );
    if (layout.files.length === 0 || !(isNamed || looksLikeMigrations(layout.files, search))) continue;
    for (const path of members) used.add(path);
    found.leftOut.push(
      ...strays.map((path) => ({ path, why: "it has no version, and lies among migrations in code" })),
    );
    const why = otherEngine(folder, sampleOf(layout.files).map(search.sniff), search);
    const home = homeOf(dirname(folder), search.area.folder);
    if (why) found.leftOut.push({ path: folder, why });
    else
      found.sources.push({
        ...layout,
        kind: "migrations",
        places: [folder],
        home,
        engine: dialectNamed(basename(folder).toLowerCase()),
        isOld: hasOldName(folder, search),
      });
  }
  return { ...found, rest: paths.filter((path) => !used.has(path)) };
}
