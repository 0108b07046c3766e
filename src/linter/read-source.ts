import { dialectOfPackages, librariesAmong, VOCABULARY } from "../libraries/in-use.ts";
import { dialectOfScript, type Dialects } from "../source/infer-dialect.ts";
import { languageOf } from "../source/paths.ts";
import type { Source } from "../source/snippet.ts";
import { foreignEngineOf, mayHoldSql, type EmbeddedNames } from "../typescript/recognise.ts";

export interface SourceOptions extends Dialects {
  readonly embedded: EmbeddedNames;
}

/** False only for a file in which `readSource` is sure to find nothing. */
export function mayHaveSql(path: string, text: string, embedded: EmbeddedNames): boolean {
  return languageOf(path) !== "typescript" || mayHoldSql(text, embedded);
}

/** The SQL in a file. A file of no known language is read as SQL. */
export async function readSource(path: string, text: string, options: SourceOptions): Promise<Source> {
  if (languageOf(path) === "typescript") {
    if (!mayHaveSql(path, text, options.embedded)) return { snippets: [], comments: [] };
    const { extractSql } = await import("../typescript/extract.ts");
    const { tags, functions } = options.embedded;
    return extractSql(path, text, {
      ...options,
      vocabulary: {
        ...VOCABULARY,
        tags: [...VOCABULARY.tags, ...tags],
        functions: [...VOCABULARY.functions, ...functions],
      },
      dialectOfImports: dialectOfPackages,
      importsLibrary: (modules) => librariesAmong(modules).length > 0,
    });
  }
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
