import type { Builders } from "../libraries/builders/reader.ts";
import { LIBRARIES } from "../libraries/index.ts";
import type { Library } from "../libraries/library.ts";
import { mayHoldSql } from "../typescript/prefilter.ts";
import type { EmbeddedNames } from "../typescript/recognise.ts";

/** What a look at a file's text shows, without parsing it. */
export interface Signs {
  readonly builders: readonly Builders[];
  /** False only where no statement would be found. */
  readonly mayHoldSql: boolean;
}

const WITH_BUILDERS = LIBRARIES.filter(({ builders }) => builders);

function startsOfPackages({ packages = [] }: Library): string[] {
  return packages.map((name) => name.replace("*", ""));
}

/** A package's name as an import has it, also in a URL or after `npm:`. The longest name is tried first. */
const PACKAGE_NAMES = WITH_BUILDERS.flatMap(startsOfPackages).sort((a, b) => b.length - a.length);
const MENTION = new RegExp(`['"/:](?=(${PACKAGE_NAMES.join("|").replaceAll(".", "\\.")}))`, "g");

/** JavaScript that a tool made. To follow all of its values would take longer than the rest of a project. */
function isBundle(path: string, text: string): boolean {
  if (!/\.[cm]?js$/i.test(path) || text.length < 20_000) return false;
  return text.length > 500_000 || text.length / text.split("\n").length > 300;
}

/** Of the libraries that lie around a file or that it imports, the builders that it shows a sign of. */
function buildersIn(text: string, around: readonly Library[]): Builders[] {
  const mentioned = Array.from(text.matchAll(MENTION), ([, name = ""]) => name);
  const isMentioned = (library: Library): boolean =>
    mentioned.some((name) => startsOfPackages(library).some((start) => name.startsWith(start)));
  return WITH_BUILDERS.filter((library) => around.includes(library) || isMentioned(library))
    .flatMap(({ builders }) => builders ?? [])
    .filter(({ sign }) => sign.test(text));
}

export function signsInProgram(
  path: string,
  text: string,
  embedded: EmbeddedNames & { readonly builders: boolean },
  around: readonly Library[],
): Signs {
  const builders = embedded.builders && !isBundle(path, text) ? buildersIn(text, around) : [];
  return { builders, mayHoldSql: builders.length > 0 || mayHoldSql(text, embedded) };
}
