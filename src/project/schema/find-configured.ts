import { dirname, extname } from "node:path";
import { LIBRARIES } from "../../libraries/index.ts";
import { ownLanguageOf } from "../../libraries/read-schema.ts";
import type { Pointer, ToolConfig } from "../../libraries/schema-tool.ts";
import { readJsonOrYaml } from "../../source/data-file.ts";
import { readText } from "../../source/decode.ts";
import { causeOf } from "../../source/input-error.ts";
import { isWithin, languageOf } from "../../source/paths.ts";
import { expand, isSqlFile, type Expansion } from "./expand.ts";
import type { Search } from "./search.ts";
import { commonPlace, homeOf, type Findings, type Source } from "./source.ts";

const CONFIGS = LIBRARIES.flatMap(({ schema }) => schema?.configs ?? []);
const MAX_PLACES = 8;
const WANTED: Readonly<Record<Pointer["holds"], (path: string) => boolean>> = {
  sql: isSqlFile,
  code: (path) => languageOf(path) === "typescript",
  "own language": (path) => !!ownLanguageOf(path),
};

export function toolConfigOf(path: string): ToolConfig | undefined {
  const plain = path.replaceAll("\\", "/");
  return CONFIGS.find(({ file }) => file.test(plain));
}

async function dataOf(path: string): Promise<unknown> {
  if (extname(path) === ".toml") return (await import("smol-toml")).parse(readText(path, ""));
  return /\.(json|ya?ml)$/.test(path) ? readJsonOrYaml(path, "") : undefined;
}

function sourceOf({ files, steps }: Expansion, { holds, dialect }: Pointer, config: string, search: Search): Source {
  const sqlKind = steps.size > files.length / 2 ? "migrations" : "definitions";
  const kind = holds === "sql" ? sqlKind : "models";
  const home = homeOf(commonPlace([dirname(config), ...files]), search.area.folder);
  const places = kind === "migrations" ? [commonPlace(files.map((path) => dirname(path)))] : placesOf(files);
  return { kind, files, steps: kind === "models" ? new Set() : steps, places, home, config, dialect };
}

/** A folder stands for its files, where it has several. */
function placesOf(files: readonly string[]): string[] {
  const folders = [...new Set(files.map((path) => dirname(path)))];
  const outermost = folders.filter((folder) => !folders.some((other) => other !== folder && isWithin(folder, other)));
  if (outermost.length > MAX_PLACES) return [commonPlace(files)];
  return outermost.map((folder) => commonPlace(files.filter((path) => isWithin(path, folder))));
}

/** The sources that tools' configuration files point to, and all the files that those take. */
export async function findConfigured(
  configs: readonly string[],
  search: Search,
): Promise<Findings & { readonly taken: ReadonlySet<string> }> {
  const found: Findings = { sources: [], leftOut: [] };
  const taken = new Set<string>();
  for (const config of configs) {
    try {
      for (const pointer of toolConfigOf(config)?.pointers(await dataOf(config)) ?? []) {
        const expansion = await expand(pointer.patterns, dirname(config), WANTED[pointer.holds], search.read);
        if (expansion.files.some((path) => !taken.has(path)))
          found.sources.push(sourceOf(expansion, pointer, config, search));
        for (const path of expansion.matched) taken.add(path);
      }
    } catch (error) {
      found.leftOut.push({
        path: config,
        why:
          causeOf(error)
            .split("\n")[0]
            ?.replace(/^[:\d]* /, "") ?? "",
      });
    }
  }
  return { ...found, taken };
}
