import { readSchemaFile, Schema, type FileChanges } from "../../catalog/schema.ts";
import { digest } from "../../config/package.ts";
import { readSchemaFiles } from "../../libraries/read-schema.ts";
import type { Dialects } from "../../source/infer-dialect.ts";
import { recall, remember } from "../store.ts";
import { isSqlFile, type Source } from "./source.ts";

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

/** Reads the files of one source, and replays them. */
export async function replay(paths: readonly string[], dialects: Dialects): Promise<Replay> {
  const dialectKey = `${dialects.dialect} ${dialects.packageDialect}`;
  const files = paths.map(readSchemaFile);
  const key = digest(dialectKey, ...files.flatMap(({ path, text, problem }) => [path, problem ?? text]));
  const isCostly = !paths.every(isSqlFile) || files.reduce((sum, { text }) => sum + text.length, 0) > WORTH_CACHING;
  const name = `schema-${digest(paths[0] ?? "", dialectKey)}`;
  let changes = isCostly ? (recall(name, key) as FileChanges[] | undefined) : undefined;
  if (!changes) {
    changes = await readSchemaFiles(files, dialects);
    if (isCostly) remember(name, key, changes);
  }
  return { schema: new Schema(changes), digest: key };
}
