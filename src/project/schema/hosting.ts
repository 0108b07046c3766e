import type { Catalog } from "../../catalog/catalog.ts";
import { foreignKeysOf, isSameTable } from "../../catalog/table.ts";
import { LIBRARIES } from "../../libraries/index.ts";
import type { Library } from "../../libraries/library.ts";
import type { Exposure, Platform } from "../../libraries/platform.ts";
import { memo } from "../../source/memo.ts";
import type { Source } from "./source.ts";

function runsOn({ file }: Platform, path: string): boolean {
  return file.test(path.replaceAll("\\", "/"));
}

export function isHosted(path: string): boolean {
  return LIBRARIES.some(({ platform }) => platform && runsOn(platform, path));
}

export function isDeclarative(path: string): boolean {
  return LIBRARIES.some(({ platform }) => platform?.declarativeFile.test(path.replaceAll("\\", "/")));
}

/** A project may use a platform only to sign users in or to store files, so its package alone shows nothing. */
function refersTo({ usersTable }: Platform, catalog: Catalog): boolean {
  const isOwn = catalog.find(usersTable)?.isComplete;
  return (
    !isOwn && catalog.all().some((table) => foreignKeysOf(table).some((key) => isSameTable(key.table, usersTable)))
  );
}

interface Schema {
  readonly catalog: Catalog;
  readonly sources: readonly Source[];
}

/** What a whole schema shows of its platform. Each of its files asks. */
interface Signs {
  readonly referredTo: readonly Library[];
  readonly options: Source["options"];
}

const SIGNS = new WeakMap<Schema, Signs>();

function signsIn({ catalog, sources }: Schema): Signs {
  return {
    referredTo: LIBRARIES.filter(({ platform }) => platform && refersTo(platform, catalog)),
    options: sources.find(({ files, options }) => options && files.some(isHosted))?.options,
  };
}

/** What is open to clients in the database that a file defines. Undefined if that is on no known platform. */
export function exposureOf(path: string, schema: Schema, inUse: readonly Library[]): Exposure | undefined {
  const byPath = LIBRARIES.find(({ platform }) => platform && runsOn(platform, path));
  const { referredTo, options } = memo(SIGNS, schema, () => signsIn(schema));
  return (byPath ?? inUse.find((library) => referredTo.includes(library)))?.platform?.exposure(options);
}
