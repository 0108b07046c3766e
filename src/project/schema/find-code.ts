import { basename, dirname } from "node:path";
import { kindOfCode } from "../../libraries/kind-of-code.ts";
import { hasVersion, isVersioned } from "../../libraries/layout.ts";
import { kindOfPath, MIGRATIONS_FOLDER } from "../../source/file-kind.ts";
import { relativePath } from "../../source/paths.ts";
import { groupedBy } from "../../source/group-by.ts";
import { hasOldName, type Search } from "./search.ts";
import { headOf, sampleOf } from "./sniff.ts";
import { commonPlace, homeOf, placesOf, type Source } from "./source.ts";

const TELLING_WORD = /(?<![a-z])(schemas?|tables?|models?|entity|entities|db|database|drizzle|sql)(?![a-z])/i;
/** No more files of one area are opened in the search for models. */
const MAX_FILES = 5000;

function isIn(path: string, { area }: Search, kinds: readonly string[]): boolean {
  return kinds.includes(kindOfPath(relativePath(area.folder, path)));
}

/** A folder's versioned files are all migrations if some are, since one may do its work through an import. */
export function migrationsInCode(paths: readonly string[], search: Search): string[] {
  const isMigration = (path: string): boolean => kindOfCode(headOf(path)) === "migration";
  const candidates = paths.filter((path) => isVersioned(path) || MIGRATIONS_FOLDER.test(basename(dirname(path))));
  const byFolder = groupedBy(
    candidates.filter((path) => !isIn(path, search, ["test"]) && !search.isIgnored(path)),
    dirname,
  );
  return [...byFolder.values()].flatMap((files) => {
    const isSeries = sampleOf(files.filter((path) => hasVersion(basename(path)))).some(isMigration);
    return files.filter((path) => (isSeries && hasVersion(basename(path))) || isMigration(path));
  });
}

/**
 * The models of an area refer to each other, and so are one source. Every file is looked into where the package depends
 * on a library of models, and otherwise only those with a telling path.
 */
export function findModels(paths: readonly string[], search: Search): Source[] {
  const { area } = search;
  const isTelling = (path: string): boolean => TELLING_WORD.test(relativePath(area.folder, path));
  const likely = [...paths.filter(isTelling), ...(search.usesModels ? paths.filter((path) => !isTelling(path)) : [])];
  const models = likely
    .filter((path) => isIn(path, search, ["other", "migration"]))
    .slice(0, MAX_FILES)
    .filter((path) => kindOfCode(headOf(path)) === "models" && !search.isIgnored(path))
    .sort();
  return [...groupedBy(models, (path) => String(hasOldName(dirname(path), search))).values()].map((files) => ({
    kind: "models",
    files,
    steps: new Set(),
    places: placesOf(files),
    home: homeOf(commonPlace(files.map((path) => dirname(path))), area.folder),
    isOld: files.every((path) => hasOldName(dirname(path), search)),
  }));
}
