import { dirname } from "node:path";
import { Catalog } from "../catalog/catalog.ts";
import { readSchemaFile, Schema, type FileChanges } from "../catalog/schema.ts";
import { memo, type Folders } from "../config/folders.ts";
import { digest } from "../config/package.ts";
import type { SchemaPatterns } from "../config/settings.ts";
import { isVersioned } from "../libraries/layout.ts";
import { readSchemaFiles } from "../libraries/read-schema.ts";
import type { Dialects } from "../source/infer-dialect.ts";
import { expandSchema, findSchema } from "./find-schema.ts";
import { recall, remember } from "./store.ts";

/** Below this many characters, reading a schema again costs no more than its cache would. */
const WORTH_CACHING = 30_000;

export interface LoadedSchema {
  readonly schema: Schema;
  readonly digest: string;
}

/** The schema that a file's first statement meets. */
export function catalogFor(path: string, schema: Schema): Catalog {
  const positionOf = (wanted: string): number => schema.files.findIndex((file) => file.path === wanted);
  if (!isVersioned(path)) return new Catalog(schema.catalog);
  if (positionOf(path) >= 0) return schema.after(positionOf(path));
  // A down migration meets what its up migration left.
  const up = positionOf(path.replace(/down(\.sql)$/i, "up$1"));
  return up >= 0 ? schema.after(up + 1) : new Catalog(schema.catalog);
}

/** Finds and loads each schema once. */
export class Schemas {
  private readonly folders: Folders;
  private readonly onInput: (path: string) => void;
  private readonly found = new Map<string, Promise<string[]>>();
  private readonly loaded = new Map<readonly string[], Map<string, Promise<LoadedSchema>>>();

  constructor(folders: Folders, onInput: (path: string) => void) {
    this.folders = folders;
    this.onInput = onInput;
  }

  named({ patterns, folder, label }: SchemaPatterns): Promise<string[]> {
    return memo(this.found, JSON.stringify([folder, patterns]), () => expandSchema(patterns, folder, label));
  }

  /** The schema in the usual places of the nearest folder that has one, no further up than `top`. */
  async near(folder: string, top: string | undefined): Promise<string[]> {
    const chain = this.folders.upToProject(folder);
    for (let at = folder; ; at = dirname(at)) {
      const home = at;
      const files = await memo(this.found, home, async () =>
        [...(await findSchema(home, this.folders.namesIn(home))).values()].flat(),
      );
      const isTop = top !== undefined && folder.startsWith(top) ? at === top : at === chain.at(-1);
      if (files.length > 0 || isTop || dirname(at) === at) return files;
    }
  }

  load(paths: readonly string[], dialects: Dialects): Promise<LoadedSchema> {
    const byDialect = memo(this.loaded, paths, () => new Map<string, Promise<LoadedSchema>>());
    const dialectKey = `${dialects.dialect} ${dialects.packageDialect}`;
    return memo(byDialect, dialectKey, async () => {
      for (const path of paths) for (const input of [path, dirname(path), dirname(dirname(path))]) this.onInput(input);
      const files = paths.map(readSchemaFile);
      const key = digest(dialectKey, ...files.flatMap(({ path, text, problem }) => [path, problem ?? text]));
      const isLarge =
        files.some(({ path }) => path.endsWith(".prisma")) ||
        files.reduce((sum, { text }) => sum + text.length, 0) > WORTH_CACHING;
      const name = `schema-${digest(paths[0] ?? "", dialectKey)}`;
      let changes = isLarge ? (recall(name, key) as FileChanges[] | undefined) : undefined;
      if (!changes) {
        changes = await readSchemaFiles(files, dialects);
        if (isLarge) remember(name, key, changes);
      }
      return { schema: new Schema(changes), digest: key };
    });
  }
}
