import { dialectOfPackages, VOCABULARY } from "../libraries/in-use.ts";
import type { Dependency, ImportedFiles } from "../project/imported-files.ts";
import type { FileKind } from "../source/file-kind.ts";
import { dialectOfScript, type Dialects } from "../source/infer-dialect.ts";
import { languageOf } from "../source/paths.ts";
import type { Source } from "../source/snippet.ts";
import { foreignEngineOf } from "../typescript/other-engines.ts";
import { mayHoldSql } from "../typescript/prefilter.ts";
import type { EmbeddedNames } from "../typescript/recognise.ts";

export interface SourceOptions extends Dialects {
  readonly embedded: EmbeddedNames;
  readonly kind: FileKind;
  /** The file's place on disk, from which its imports are followed. */
  readonly path?: string | undefined;
  readonly imported?: ImportedFiles | undefined;
}

export interface ReadSource extends Source {
  readonly dependencies?: readonly Dependency[];
}

/** False only for a file in which `readSource` is sure to find nothing. */
export function mayHaveSql(path: string, text: string, embedded: EmbeddedNames): boolean {
  return languageOf(path) !== "typescript" || mayHoldSql(text, embedded);
}

async function readProgram(label: string, text: string, options: SourceOptions): Promise<ReadSource> {
  const { extractSql } = await import("../typescript/extract.ts");
  const { FollowedImports } = await import("../project/modules.ts");
  const imports = new FollowedImports(options.imported);
  const { tags, functions } = options.embedded;
  const source = extractSql(options.path ?? label, text, {
    ...options,
    vocabulary: {
      ...VOCABULARY,
      tags: [...VOCABULARY.tags, ...tags],
      functions: [...VOCABULARY.functions, ...functions],
    },
    imports,
    dialectOfImports: dialectOfPackages,
  });
  return { ...source, dependencies: imports.dependencies };
}

/** The SQL in a file. A file of no known language is read as SQL. */
export async function readSource(path: string, text: string, options: SourceOptions): Promise<ReadSource> {
  if (languageOf(path) === "typescript")
    return mayHaveSql(path, text, options.embedded) ? readProgram(path, text, options) : { snippets: [], comments: [] };
  const variants = [{ text, toFile: <T>(span: T): T => span }];
  const foreignEngine =
    options.dialect && !/clickhouse/i.test(path) ? undefined : foreignEngineOf(text.slice(0, 200_000), path);
  const dialect = dialectOfScript(text, options);
  return {
    snippets: [
      {
        start: 0,
        end: text.length,
        variants,
        dialect,
        isEmbedded: false,
        nesting: "none",
        isDoubtful: false,
        foreignEngine,
      },
    ],
    comments: [],
  };
}
