import { dirname, relative } from "node:path";
import type { Catalog } from "../catalog/catalog.ts";
import type { Model } from "../catalog/model.ts";
import type { BuilderReader, Builders } from "../libraries/builders/reader.ts";
import { dialectOfPackages, VOCABULARY } from "../libraries/in-use.ts";
import { LIBRARIES } from "../libraries/index.ts";
import type { Library } from "../libraries/library.ts";
import type { Dependency, ImportedFiles } from "../project/imported-files.ts";
import type { FileKind } from "../source/file-kind.ts";
import { dialectOfScript, type Dialects } from "../source/infer-dialect.ts";
import { languageOf } from "../source/paths.ts";
import { wholeText, type Source } from "../source/snippet.ts";
import type { ExtractOptions } from "../typescript/extraction.ts";
import { foreignEngineOf } from "../typescript/other-engines.ts";
import { mayHoldSql } from "../typescript/prefilter.ts";
import type { Provenance } from "../typescript/provenance/provenance.ts";
import type { EmbeddedNames } from "../typescript/recognise.ts";
import type { Vocabulary } from "../typescript/vocabulary.ts";

interface SourceOptions extends Dialects {
  readonly embedded: EmbeddedNames;
  readonly kind: FileKind;
  readonly builders?: readonly Builders[] | undefined;
  readonly majors?: ReadonlyMap<string, number>;
  readonly catalog: Catalog;
  readonly models: readonly Model[];
  /** The file's place on disk, from which its imports are followed. */
  readonly path?: string | undefined;
  readonly imported?: ImportedFiles | undefined;
  /** Whether it will be asked where the statements' values come from. */
  readonly tracesValues?: boolean;
}

export interface ReadSource extends Source {
  /** The other files that were read so far. To ask `provenance` may read more. */
  readonly dependencies?: () => readonly Dependency[];
  readonly provenance?: Provenance;
}

/** JavaScript that a tool made. To follow all of its values would take longer than the rest of a project. */
function isBundle(path: string, text: string): boolean {
  if (!/\.[cm]?js$/i.test(path) || text.length < 20_000) return false;
  return text.length > 500_000 || text.length / text.split("\n").length > 300;
}

/** As an import does, also by a URL or with `npm:`. */
function mentions(text: string, name: string): boolean {
  const start = name.replace("*", "");
  for (let at = text.indexOf(start); at >= 0; at = text.indexOf(start, at + 1))
    if (/['"/:]/.test(text.charAt(at - 1))) return true;
  return false;
}

/** Of the libraries that a file may use, the builders that it shows a sign of. */
export function buildersIn(path: string, text: string, libraries: () => readonly Library[]): Builders[] {
  if (languageOf(path) !== "typescript" || isBundle(path, text)) return [];
  const around = libraries();
  const isInUse = (library: Library): boolean =>
    around.includes(library) || !!library.packages?.some((name) => mentions(text, name));
  return LIBRARIES.flatMap((library) =>
    library.builders && isInUse(library) && library.builders.sign.test(text) ? library.builders : [],
  );
}

/** False only for a file in which `readSource` is sure to find nothing. */
export function mayHaveSql(
  path: string,
  text: string,
  embedded: EmbeddedNames,
  builders: readonly Builders[] = [],
): boolean {
  return languageOf(path) !== "typescript" || builders.length > 0 || mayHoldSql(text, embedded);
}

async function builtFinder(options: SourceOptions, vocabulary: Vocabulary): Promise<ExtractOptions["findBuilt"]> {
  const { builders = [], catalog, models, majors = new Map<string, number>() } = options;
  if (builders.length === 0) return undefined;
  const { findQueries } = await import("../libraries/builders/find-queries.ts");
  const readers: BuilderReader[] = [];
  for (const each of builders) readers.push(await each.load());
  return (file, evaluator, dialect) =>
    findQueries(file, readers, { evaluator, catalog, models, dialect, majors }, vocabulary);
}

function noticeOfImports(tooDeep: ReadonlySet<string>, from: string): string | undefined {
  const names = [...tooDeep].map((path) => relative(dirname(from), path)).join(", ");
  return names ? `what it imports from ${names} is unknown: that code is nested too deeply` : undefined;
}

async function readProgram(label: string, text: string, options: SourceOptions): Promise<ReadSource> {
  const { extractSql } = await import("../typescript/extract.ts");
  const { FollowedImports } = await import("../project/modules.ts");
  const imports = new FollowedImports(options.imported);
  const { tags, functions } = options.embedded;
  const vocabulary = {
    ...VOCABULARY,
    tags: [...VOCABULARY.tags, ...tags],
    functions: [...VOCABULARY.functions, ...functions],
  };
  const { file, evaluator, ...source } = extractSql(options.path ?? label, text, {
    ...options,
    vocabulary,
    imports,
    dialectOfImports: dialectOfPackages,
    findBuilt: await builtFinder(options, vocabulary),
  });
  const notice = source.notice ?? noticeOfImports(imports.tooDeep, file.path);
  const read = { ...source, notice, dependencies: () => imports.dependencies };
  if (!options.tracesValues) return read;
  const { Provenance } = await import("../typescript/provenance/provenance.ts");
  const { CONVENTIONS } = await import("../libraries/requests/conventions.ts");
  return { ...read, provenance: new Provenance(file, evaluator, vocabulary, CONVENTIONS) };
}

/** The SQL in a file. A file of no known language is read as SQL. */
export async function readSource(path: string, text: string, options: SourceOptions): Promise<ReadSource> {
  if (languageOf(path) === "typescript")
    return mayHaveSql(path, text, options.embedded, options.builders)
      ? readProgram(path, text, options)
      : { snippets: [], comments: [] };
  const foreignEngine =
    options.dialect && !/clickhouse/i.test(path) ? undefined : foreignEngineOf(text.slice(0, 200_000), path);
  return { snippets: [{ ...wholeText(text, dialectOfScript(text, options)), foreignEngine }], comments: [] };
}
