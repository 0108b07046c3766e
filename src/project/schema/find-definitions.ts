import { basename, dirname } from "node:path";
import { layOut } from "../../libraries/layout.ts";
import { groupedBy } from "../../source/group-by.ts";
import { hasOldName, otherEngine, type Search } from "./search.ts";
import { sampleOf, shareOf, type Contents } from "./sniff.ts";
import { commonPlace, FEW_TABLES, homeOf, type Findings, type Source } from "./source.ts";

/** A file of this name is a schema, whatever else it holds. */
const SCHEMA_FILE = /^(schema|structure)\.sql$/i;
const SCHEMA_FOLDER = /^schemas?$/i;
const TELLING_NAME = /(?<![a-z])(schemas?|structure|tables|ddl|init|dump|database)(?![a-z])/i;
const MIXED = "it mixes definitions with queries";
/** Of a folder with more files than this, only a sample is opened. */
const SMALL_FOLDER = 100;
const SMALL_FOLDER_OF_QUERIES = 30;

function isSchemaFile(path: string): boolean {
  return SCHEMA_FILE.test(basename(path));
}

/** A folder that is called schema is one source with all that is under it. */
function schemaFolderOf(path: string, search: Search): string | undefined {
  const folder = dirname(path);
  const outer = folder === search.area.folder ? undefined : schemaFolderOf(folder, search);
  return outer ?? (SCHEMA_FOLDER.test(basename(folder)) ? folder : undefined);
}

/** Among query files, a file of definitions counts only by its name or its size. In tests and samples, only by its name. */
function candidatesAmong(files: readonly string[], folder: string, search: Search): readonly string[] {
  const sample = sampleOf(files).map(search.sniff);
  const definitions = sample.filter(({ defines }) => defines).length;
  const queries = sample.filter(({ defines, reads, writes }) => !defines && (reads || writes)).length;
  const isOfDefinitions = search.area.kind !== "aside" && definitions > queries * 4;
  if (isOfDefinitions || SCHEMA_FOLDER.test(basename(folder))) return files;
  const limit = definitions > 0 ? SMALL_FOLDER : SMALL_FOLDER_OF_QUERIES;
  const isWorthALook = search.area.kind !== "aside" && files.length <= limit;
  const isSubstantial = ({ tables, isDump }: Contents): boolean => !!isDump || tables.length >= FEW_TABLES;
  return files.filter(
    (path) => TELLING_NAME.test(basename(path)) || (isWorthALook && isSubstantial(search.sniff(path))),
  );
}

/** Files that create the same tables, as two dumps do, are not parts of one schema. */
function apart(files: readonly string[], search: Search): string[][] {
  const old = files.filter((path) => hasOldName(path, search));
  const current = files.filter((path) => !old.includes(path));
  const together: string[] = [];
  const rivals: string[] = [];
  const created = new Set<string>();
  for (const path of [...current.filter(isSchemaFile), ...current.filter((each) => !isSchemaFile(each))]) {
    const { tables } = search.sniff(path);
    const isRival = tables.length > 1 && shareOf(tables, (table) => created.has(table)) > 0.5;
    (isRival ? rivals : together).push(path);
    for (const table of tables) created.add(table);
  }
  return [together, ...[...rivals, ...old].map((path) => [path])].filter((group) => group.length > 0);
}

function sourceOf(files: readonly string[], folder: string, search: Search): Source {
  const creates = (path: string): boolean =>
    isSchemaFile(path) || !!search.sniff(path).isDump || search.sniff(path).tables.length > 0;
  return {
    kind: "definitions",
    // Nothing gives such files an order, but a table comes before what is added to it.
    files: [...files.filter(creates), ...files.filter((path) => !creates(path))],
    steps: new Set(),
    places: [commonPlace(files)],
    home: homeOf(folder, search.area.folder),
    isOld: files.every((path) => hasOldName(path, search)),
    isAddOn: !files.some((path) => creates(path) || TELLING_NAME.test(basename(path))),
  };
}

/** The dumps, and the folders of table definitions, among SQL files that are not migrations. */
export function findDefinitions(paths: readonly string[], search: Search): Findings {
  const found: Findings = { sources: [], leftOut: [] };
  for (const [folder, all] of groupedBy(paths, (path) => schemaFolderOf(path, search) ?? dirname(path))) {
    const whyNot = (path: string): string | undefined => {
      const { reads, writes } = search.sniff(path);
      const isMixed = (reads || writes) && !isSchemaFile(path) && !SCHEMA_FOLDER.test(basename(folder));
      return otherEngine(folder, [search.sniff(path)], search) ?? (isMixed ? MIXED : undefined);
    };
    const files: string[] = [];
    const altered = new Set<string>();
    for (const path of candidatesAmong(layOut(all, search.read).files, folder, search)) {
      if (!search.sniff(path).defines && !TELLING_NAME.test(basename(path))) continue;
      const why = whyNot(path);
      if (!why) files.push(path);
      else if (search.sniff(path).defines) found.leftOut.push({ path, why });
      if (why === MIXED) for (const table of search.sniff(path).altered ?? []) altered.add(table);
    }
    const alteredBeside = [...altered];
    found.sources.push(...apart(files, search).map((group) => ({ ...sourceOf(group, folder, search), alteredBeside })));
  }
  return found;
}
