import { dirname, relative } from "node:path";
import type { Catalog } from "../catalog/catalog.ts";
import type { Model } from "../catalog/model.ts";
import type { BuilderReader, Builders } from "../libraries/builders/reader.ts";
import { dialectOfPackages, VOCABULARY } from "../libraries/in-use.ts";
import type { Dependency, ImportedFiles } from "../project/imported-files.ts";
import type { FileKind } from "../source/file-kind.ts";
import { dialectOfScript, type Dialects } from "../source/infer-dialect.ts";
import { languageOf } from "../source/paths.ts";
import { wholeText, type Source } from "../source/snippet.ts";
import type { ExtractOptions } from "../typescript/extraction.ts";
import { foreignEngineOf } from "../typescript/other-engines.ts";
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
  if (languageOf(path) === "typescript") return readProgram(path, text, options);
  const foreignEngine =
    options.dialect && !/clickhouse/i.test(path) ? undefined : foreignEngineOf(text.slice(0, 200_000), path);
  return { snippets: [{ ...wholeText(text, dialectOfScript(text, options)), foreignEngine }], comments: [] };
}
