import { existsSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { LIBRARIES } from "../../libraries/index.ts";
import { ownLanguageOf } from "../../libraries/read-schema.ts";
import type { Pointer, ToolConfig } from "../../libraries/schema-tool.ts";
import { readJsonOrYaml } from "../../source/data-file.ts";
import { readText } from "../../source/decode.ts";
import { causeOf } from "../../source/input-error.ts";
import { expand, type Expansion } from "./expand.ts";
import type { Search } from "./search.ts";
import { commonPlace, homeOf, isCodeFile, isSqlFile, placesOf, type Findings, type Source } from "./source.ts";

const CONFIGS = LIBRARIES.flatMap(({ schema }) => schema?.configs ?? []);
const WANTED: Readonly<Record<Pointer["holds"], (path: string) => boolean>> = {
  sql: isSqlFile,
  code: isCodeFile,
  "own language": (path) => !!ownLanguageOf(path),
};

export function toolConfigOf(path: string): ToolConfig | undefined {
  const plain = path.replaceAll("\\", "/");
  return CONFIGS.find(({ file }) => file.test(plain));
}

async function dataOf(path: string, { imported }: Search): Promise<unknown> {
  if (isCodeFile(path)) return (await import("../read-config.ts")).readConfig(path, imported);
  if (extname(path) === ".toml") return (await import("smol-toml")).parse(readText(path, ""));
  return /\.(json|ya?ml)$/.test(path) ? readJsonOrYaml(path, "") : undefined;
}

function sourceOf(
  { files, steps }: Expansion,
  { patterns, holds, dialect, options }: Pointer,
  config: string,
  search: Search,
): Source {
  const sqlKind = steps.size > files.length / 2 ? "migrations" : "definitions";
  const kind = holds === "sql" ? sqlKind : "models";
  const home = homeOf(commonPlace([dirname(config), ...files]), search.area.folder);
  const named = patterns.map((pattern) => resolve(dirname(config), pattern));
  const matched = kind === "migrations" ? [commonPlace(files.map((path) => dirname(path)))] : placesOf(files);
  const places = named.every((path) => existsSync(path)) ? named : matched;
  return { kind, files, steps: kind === "models" ? new Set() : steps, places, home, config, dialect, options };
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
      for (const pointer of toolConfigOf(config)?.pointers(await dataOf(config, search)) ?? []) {
        const expansion = await expand(pointer.patterns, dirname(config), WANTED[pointer.holds], search.read);
        if (expansion.files.some((path) => !taken.has(path)))
          found.sources.push(sourceOf(expansion, pointer, config, search));
        for (const pattern of expansion.idle)
          found.leftOut.push({
            path: resolve(dirname(config), pattern),
            why: `${basename(config)} names it, but it has no file to read`,
          });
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
