import type { Dialect } from "../syntax/dialect.ts";
import { dialectOfText } from "./infer-dialect.ts";
import { languageOf } from "./paths.ts";
import type { Source } from "./snippet.ts";
import { foreignEngineOf, mayHoldSql, type EmbeddedNames } from "./typescript/recognise.ts";

export interface Dialects {
  /** From the settings. It overrides all that is inferred. */
  readonly dialect: Dialect | undefined;
  readonly packageDialect: Dialect | undefined;
}

export interface SourceOptions extends Dialects {
  readonly embedded: EmbeddedNames;
}

export function dialectOfScript(text: string, options: Dialects): Dialect | undefined {
  return options.dialect ?? dialectOfText(text) ?? options.packageDialect;
}

/** The SQL in a file. A file of no known language is read as SQL. */
export async function readSource(path: string, text: string, options: SourceOptions): Promise<Source> {
  if (languageOf(path) === "typescript") {
    if (!mayHoldSql(text, options.embedded)) return { snippets: [], comments: [] };
    const { extractSql } = await import("./typescript/extract.ts");
    return extractSql(path, text, options);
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
