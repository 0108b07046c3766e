import { dirname } from "node:path";
import { memo } from "../../config/folders.ts";
import { ownLanguageOf } from "../../libraries/read-schema.ts";
import type { ReadFile } from "../../libraries/schema-tool.ts";
import type { GitIgnore } from "../gitignore.ts";
import { listArea, type Area } from "./areas.ts";
import { isSqlFile } from "./expand.ts";
import { findConfigured, toolConfigOf } from "./find-configured.ts";
import { findDefinitions } from "./find-definitions.ts";
import { findMigrations } from "./find-migrations.ts";
import { groupBy, type Search } from "./search.ts";
import { sniff, type Contents } from "./sniff.ts";
import { commonPlace, homeOf, type Findings, type Source } from "./source.ts";

/** The sources in one area. Few of their files have been read. */
export interface Survey extends Findings {
  readonly inner: readonly Area[];
}

function findInOwnLanguages(paths: readonly string[], { area, read }: Search): Source[] {
  return [...groupBy(paths, (path) => ownLanguageOf(path)?.extension ?? "").values()]
    .flatMap((files) => ownLanguageOf(files[0] ?? "")?.group(files, read) ?? [])
    .map((files) => ({
      kind: "models",
      files,
      steps: new Set(),
      places: [commonPlace(files)],
      home: homeOf(dirname(files[0] ?? ""), area.folder),
    }));
}

/** `read` and `onInput` are for the files that decide what is found, and are not themselves sources. */
export async function survey(
  area: Area,
  gitignore: GitIgnore,
  read: ReadFile,
  onInput: (path: string) => void,
): Promise<Survey> {
  const isWanted = (path: string): boolean => isSqlFile(path) || !!ownLanguageOf(path) || !!toolConfigOf(path);
  const listing = listArea(area, gitignore, isWanted);
  const sniffed = new Map<string, Contents>();
  const search: Search = { area, read, sniff: (path) => memo(sniffed, path, () => sniff(path)) };
  const configs = listing.files.filter((path) => toolConfigOf(path) && !gitignore.ignores(path));
  for (const path of [area.folder, ...configs]) onInput(path);

  const configured = await findConfigured(configs, search);
  const files = listing.files.filter((path) => !configured.taken.has(path) && !gitignore.ignores(path));
  const migrations = findMigrations(files.filter(isSqlFile), search);
  const all = [configured, migrations, findDefinitions(migrations.rest, search)];
  const unread = listing.isWhole ? [] : [{ path: area.folder, why: "it has too many folders to search the deepest" }];
  return {
    sources: [...all.flatMap(({ sources }) => sources), ...findInOwnLanguages(files, search)],
    leftOut: [...all.flatMap(({ leftOut }) => leftOut), ...unread],
    inner: listing.inner,
  };
}
