import { readSchemaFile, Schema, type FileChanges, type SchemaFile } from "../../catalog/schema.ts";
import { digest } from "../../config/package.ts";
import { isMigrationCode } from "../../libraries/kind-of-code.ts";
import { ownLanguageOf, readSchemaFiles } from "../../libraries/read-schema.ts";
import type { Dialects } from "../../source/infer-dialect.ts";
import type { ImportedFiles } from "../imported-files.ts";
import type { CodeChanges } from "../read-code.ts";
import { recall, remember } from "../store.ts";
import { isCodeFile, isSqlFile, type Source } from "./source.ts";

/** Below this many characters, reading SQL again costs no more than its cache would. */
const WORTH_CACHING = 30_000;

export interface Replay {
  readonly schema: Schema;
  /** A hash of all that was read. */
  readonly digest: string;
}

export interface Loaded extends Replay {
  readonly source: Source;
}

/** All that the reading of some files depends on, but for their text. */
interface Reading extends Dialects {
  readonly options: Source["options"];
  readonly alteredBeside?: Source["alteredBeside"];
}

async function changesInCode(
  paths: readonly string[],
  reading: Reading,
  imported: ImportedFiles,
): Promise<CodeChanges> {
  if (paths.length === 0) return { files: [], dependencies: [] };
  return (await import("../read-code.ts")).readCode(paths, reading, imported, reading.options);
}

/** Migrations keep their order, whatever their language. Models describe the end, and so come last. */
async function changesIn(
  files: readonly SchemaFile[],
  reading: Reading,
  imported: ImportedFiles,
): Promise<CodeChanges> {
  const code = await changesInCode(files.map(({ path }) => path).filter(isCodeFile), reading, imported);
  const others = await readSchemaFiles(
    files.filter(({ path }) => !isCodeFile(path)),
    reading,
  );
  const steps = files.filter(({ path, text }) => (isCodeFile(path) ? isMigrationCode(text) : !ownLanguageOf(path)));
  const ranks = new Map(steps.map(({ path }, rank) => [path, rank]));
  const rankOf = ({ path }: FileChanges): number => ranks.get(path) ?? steps.length;
  return {
    files: [...others, ...code.files].sort((a, b) => rankOf(a) - rankOf(b)),
    dependencies: code.dependencies,
  };
}

/** Ends the series by forgetting those of its tables that scripts beside it alter. */
function withDoubts(files: readonly FileChanges[], { alteredBeside = [] }: Reading): readonly FileChanges[] {
  const last = files.at(-1);
  if (!last || alteredBeside.length === 0) return files;
  const doubts = files
    .flatMap(({ statements }) => statements.flat())
    .filter(({ action, table }) => action === "create" && alteredBeside.includes(table?.name ?? ""))
    .map(({ table }) => ({ table, action: "forget", ifPresent: true }) as const);
  return [...files.slice(0, -1), { ...last, statements: [...last.statements, doubts] }];
}

/** Reads the files of one source, and replays them. */
export async function replay(paths: readonly string[], reading: Reading, imported: ImportedFiles): Promise<Replay> {
  const way = JSON.stringify(reading);
  const files = paths.map(readSchemaFile);
  const key = digest(way, files.map(({ path, text, problem }) => digest(path, problem ?? text)).join());
  const isCostly = !paths.every(isSqlFile) || files.reduce((sum, { text }) => sum + text.length, 0) > WORTH_CACHING;
  const name = `schema-${digest(paths[0] ?? "", way)}`;
  let changes = isCostly ? (recall(name, key) as CodeChanges | undefined) : undefined;
  if (!changes || !imported.areCurrent(changes.dependencies)) {
    changes = await changesIn(files, reading, imported);
    if (isCostly) remember(name, key, changes);
  }
  return {
    schema: new Schema(withDoubts(changes.files, reading)),
    digest: digest(key, JSON.stringify(changes.dependencies)),
  };
}
