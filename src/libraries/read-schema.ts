import { readChanges, type FileChanges, type SchemaFile } from "../catalog/schema.ts";
import type { Dialects } from "../source/infer-dialect.ts";
import { LIBRARIES } from "./index.ts";
import { upPartOf } from "./layout.ts";
import type { SchemaLanguage } from "./schema-tool.ts";

const LANGUAGES = LIBRARIES.flatMap(({ schema }) => schema?.language ?? []);

export function ownLanguageOf(path: string): SchemaLanguage | undefined {
  return LANGUAGES.find(({ extension }) => path.toLowerCase().endsWith(extension));
}

/** Reads SQL files in their order, and then the files in a tool's own language. */
export async function readSchemaFiles(files: readonly SchemaFile[], dialects: Dialects): Promise<FileChanges[]> {
  const languageOf = ({ path, problem }: SchemaFile): unknown => !problem && ownLanguageOf(path);
  const scripts = files.filter((file) => !languageOf(file));
  const read = await readChanges(
    scripts.map((file) => ({ ...file, text: upPartOf(file.text) })),
    dialects,
  );
  for (const language of LANGUAGES) {
    const own = files.filter((file) => languageOf(file) === language);
    if (own.length > 0) read.push(...(await language.read(own)));
  }
  return read;
}
