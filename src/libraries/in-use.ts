import { DIALECTS, type Dialect } from "../syntax/dialect.ts";
import type { Vocabulary } from "../typescript/vocabulary.ts";
import { LIBRARIES } from "./index.ts";
import { isFrom, type Library } from "./library.ts";

/** The libraries that these imports or dependencies belong to. */
export function librariesAmong(modules: readonly string[]): Library[] {
  return LIBRARIES.filter(({ packages }) => modules.some((module) => isFrom(module, packages)));
}

function speaks(library: Library, dialect: Dialect, modules: readonly string[]): boolean {
  return library.dialect === dialect || modules.some((module) => isFrom(module, library.dialects?.[dialect]));
}

/** The dialect of the drivers among these imports or dependencies, if they all agree. */
export function dialectOfPackages(modules: readonly string[]): Dialect | undefined {
  const libraries = librariesAmong(modules);
  const [only, other] = DIALECTS.filter((dialect) => libraries.some((library) => speaks(library, dialect, modules)));
  return other ? undefined : only;
}

function helpersAmong(libraries: readonly Library[]): Vocabulary["helpers"] {
  return Object.fromEntries(libraries.flatMap(({ sql }) => Object.entries(sql?.helpers ?? {})));
}

const HELPERS = new WeakMap<readonly string[], Vocabulary["helpers"]>();

function helpersOf(modules: readonly string[]): Vocabulary["helpers"] {
  const helpers = HELPERS.get(modules) ?? { ...VOCABULARY.helpers, ...helpersAmong(librariesAmong(modules)) };
  HELPERS.set(modules, helpers);
  return helpers;
}

/** Every library's names count in every file, since a client is seldom imported where it is used. */
export const VOCABULARY: Vocabulary = {
  tags: [...new Set(LIBRARIES.flatMap(({ sql }) => sql?.tags ?? []))],
  functions: [...new Set(LIBRARIES.flatMap(({ sql }) => sql?.functions ?? []))],
  helpers: helpersAmong(LIBRARIES),
  helpersOf,
};
