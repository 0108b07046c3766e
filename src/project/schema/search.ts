import type { ReadFile } from "../../libraries/schema-tool.ts";
import { relativePath } from "../../source/paths.ts";
import { foreignEngineOf } from "../../typescript/other-engines.ts";
import type { ImportedFiles } from "../imported-files.ts";
import type { Area } from "./areas.ts";
import { shareOf, type Contents } from "./sniff.ts";

const OLD = /(?<![a-z])(old|backups?|bak|legacy|archived?|deprecated|obsolete)(?![a-z])|(dump|schema)[._-]?20\d\d/i;

/** An area that is being searched, and the means to look into its files. */
export interface Search {
  readonly area: Area;
  /** Its package depends on a library whose models are written in code. */
  readonly usesModels: boolean;
  readonly read: ReadFile;
  readonly imported: ImportedFiles;
  readonly isIgnored: (path: string) => boolean;
  readonly sniff: (path: string) => Contents;
}

export function hasOldName(path: string, { area }: Pick<Search, "area">): boolean {
  return OLD.test(relativePath(area.folder, path));
}

/** Why the SQL in a folder is left out, if it is for another engine. A migration that only alters shows no engine. */
export function otherEngine(folder: string, sample: readonly Contents[], { area }: Search): string | undefined {
  const creating = sample.filter(({ tables }) => tables.length > 0);
  const shown = shareOf(creating, ({ engine }) => engine) >= 0.5 ? creating.find(({ engine }) => engine) : undefined;
  const engine = shown?.engine ?? foreignEngineOf("", relativePath(area.folder, folder));
  return engine && `it is written for ${engine}`;
}
