import { dirname } from "node:path";
import { memo } from "../../source/memo.ts";
import { librariesAmong } from "../../libraries/in-use.ts";
import { ownLanguageOf } from "../../libraries/read-schema.ts";
import type { ReadFile } from "../../libraries/schema-tool.ts";
import type { GitIgnore } from "../gitignore.ts";
import type { ImportedFiles } from "../imported-files.ts";
import type { Packages } from "../packages.ts";
import { isPassedOver, listArea, MAX_FOLDERS, type Area } from "./areas.ts";
import { findModels, migrationsInCode } from "./find-code.ts";
import { findConfigured, toolConfigOf } from "./find-configured.ts";
import { findDefinitions } from "./find-definitions.ts";
import { findMigrations } from "./find-migrations.ts";
import { groupedBy } from "../../source/group-by.ts";
import type { Search } from "./search.ts";
import { sniff, type Contents } from "./sniff.ts";
import { commonPlace, homeOf, isCodeFile, isSqlFile, type Findings, type Source } from "./source.ts";

/** The sources in one area. Few of their files have been read. */
export interface Survey extends Findings {
  readonly inner: readonly Area[];
  readonly folders: number;
}

function findInOwnLanguages(paths: readonly string[], { area, read }: Search): Source[] {
  return [...groupedBy(paths, (path) => ownLanguageOf(path)?.extension ?? "").values()]
    .flatMap((files) => ownLanguageOf(files[0] ?? "")?.group(files, read) ?? [])
    .map((files) => ({
      kind: "models",
      files,
      steps: new Set(),
      places: [commonPlace(files)],
      home: homeOf(dirname(files[0] ?? ""), area.folder),
    }));
}

/** What every search of one run shares. `read` and `onInput` are for the files that decide what is found. */
interface Means {
  readonly gitignore: GitIgnore;
  readonly imported: ImportedFiles;
  readonly packages: Packages;
  readonly read: ReadFile;
  readonly onInput: (path: string) => void;
}

function isWanted(path: string): boolean {
  return isCodeFile(path) || isSqlFile(path) || !!ownLanguageOf(path) || !!toolConfigOf(path);
}

export async function survey(area: Area, { gitignore, imported, packages, read, onInput }: Means): Promise<Survey> {
  const listing = listArea(area, gitignore, isWanted);
  const sniffed = new Map<string, Contents>();
  const libraries = librariesAmong(packages.around(area.folder)?.dependencies ?? []);
  const search: Search = {
    area,
    usesModels: libraries.some(({ schema }) => schema?.models),
    read,
    imported,
    sniff: (path) => memo(sniffed, path, () => sniff(path)),
    isIgnored: (path) => isPassedOver(path, area, gitignore),
  };
  const configs = listing.files.filter((path) => toolConfigOf(path) && !search.isIgnored(path));
  for (const path of [area.folder, ...configs]) onInput(path);

  const configured = await findConfigured(configs, search);
  const untaken = listing.files.filter((path) => !configured.taken.has(path));
  const files = untaken.filter((path) => !isCodeFile(path) && !search.isIgnored(path));
  const steps = new Set(migrationsInCode(untaken.filter(isCodeFile), search));
  const migrations = findMigrations([...files.filter(isSqlFile), ...steps], search);
  const all = [configured, migrations, findDefinitions(migrations.rest.filter(isSqlFile), search)];
  // A configuration that names an index file also speaks of the files that it exports.
  const options = configured.sources.find(({ kind }) => kind === "models")?.options;
  const models = findModels(
    untaken.filter((path) => isCodeFile(path) && !steps.has(path)),
    search,
  ).map((source) => ({ ...source, options }));
  const unread =
    listing.folders <= MAX_FOLDERS ? [] : [{ path: area.folder, why: "it has too many folders to search the deepest" }];
  return {
    sources: [...all.flatMap(({ sources }) => sources), ...findInOwnLanguages(files, search), ...models],
    leftOut: [...all.flatMap(({ leftOut }) => leftOut), ...unread],
    inner: listing.inner,
    folders: listing.folders,
  };
}
