import { dirname } from "node:path";
import { isWithin } from "../../source/paths.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import type { Packages } from "../packages.ts";
import type { Area } from "./areas.ts";
import { Choice, isScrap } from "./choice.ts";
import type { Loaded } from "./load.ts";
import { hasOldName } from "./search.ts";
import type { LeftOut, Source } from "./source.ts";
import type { Survey } from "./survey.ts";

/** The search for a repository's main schema enters no further area after this many folders. */
const MAX_FOLDERS_IN_ALL = 30_000;

/** A folder that needs a schema, and the means to look around it. */
interface Viewpoint {
  readonly folder: string;
  /** From its own out to the repository's top. */
  readonly areas: readonly Area[];
  /** That of its package's drivers. */
  readonly dialect: Dialect | undefined;
  readonly packages: Packages;
  survey(area: Area): Promise<Survey>;
  load(source: Source): Promise<Loaded>;
}

interface Chosen {
  readonly parts: readonly Loaded[];
  readonly leftOut: readonly LeftOut[];
}

function foldersUp(from: string, to: string): string[] {
  return from === to || dirname(from) === from ? [from] : [from, ...foldersUp(dirname(from), to)];
}

/** The workspace packages that a folder's package depends on, then those that they depend on, and so on. */
function* dependenciesOf(folder: string, packages: Packages): Generator<Area[]> {
  const own = packages.around(folder);
  const members = packages.workspaceOf(folder);
  const seen = new Set([own?.folder]);
  for (let level = own ? [own] : []; level.length > 0;) {
    const folders = level.flatMap(({ dependencies }) => dependencies.flatMap((name) => members.get(name) ?? []));
    level = [...new Set(folders)].filter((each) => !seen.has(each)).map((each) => packages.at(each));
    for (const each of level) seen.add(each.folder);
    yield level.map((each) => ({ folder: each.folder, kind: "package" }));
  }
}

/** All the areas under one, but for tests and samples. */
async function areasUnder(top: Area, view: Viewpoint): Promise<Area[]> {
  const areas = [top];
  let folders = 0;
  for (const [index, area] of areas.entries()) {
    if (folders > MAX_FOLDERS_IN_ALL) return areas.slice(0, index);
    const found = await view.survey(area);
    folders += found.folders;
    areas.push(...found.inner.filter(({ kind }) => kind !== "aside"));
  }
  return areas;
}

/** Of the series that a project has for several engines, a folder gets the one that it is in, or that its drivers speak. */
function isForOtherEngine({ engine }: Source, siblings: readonly Source[], { folder, dialect }: Viewpoint): boolean {
  const around = siblings.find((each) => each.engine && each.places.some((place) => isWithin(folder, place)));
  const wanted = around?.engine ?? dialect;
  return !!engine && !!wanted && engine !== wanted && siblings.some((each) => each.engine === wanted);
}

/** The schema in `legacy/migrations` is not old to the code in `legacy`. */
function seenFrom(folder: string, source: Source, area: Area): Source {
  return isWithin(folder, source.home) && hasOldName(source.home, { area }) ? { ...source, isOld: false } : source;
}

/** Gathers a folder's sources tier by tier, and searches a farther tier only while something is lacking. */
export async function choose(view: Viewpoint): Promise<Chosen> {
  const { folder, areas, packages } = view;
  const ownAt = areas.findIndex(({ kind }) => kind !== "aside");
  const asides = areas.slice(0, ownAt);
  const [own = { folder, kind: "open" }, ...outer] = areas.slice(ownAt);
  const top = areas.at(-1) ?? own;
  const choice = new Choice();
  const searched = new Set<Survey>();
  const sourcesIn = async (
    among: readonly Area[],
    isWanted: (source: Source) => boolean = () => true,
  ): Promise<Loaded[]> => {
    const loaded: Loaded[] = [];
    for (const area of among) {
      const found = await view.survey(area);
      searched.add(found);
      for (const source of found.sources.filter(isWanted)) {
        if (isForOtherEngine(source, found.sources, view)) choice.leave(source, `it is written for ${source.engine}`);
        else loaded.push({ ...(await view.load(source)), source: seenFrom(folder, source, area) });
      }
    }
    return loaded;
  };
  const isAbove = ({ home }: Source): boolean => isWithin(folder, home);
  const isOwn = ({ kind, places }: Source): boolean =>
    kind === "migrations" && places.some((place) => isWithin(folder, place));
  const speaksAlike = ({ schema, source }: Loaded): boolean =>
    !view.dialect || (schema.dialect ?? source.dialect ?? view.dialect) === view.dialect;

  // The root of a workspace is not the package of what lies in it.
  const isPackage = own.kind === "package" && packages.workspaceRootOf(own.folder) !== own.folder;
  for (const level of foldersUp(folder, own.folder)) {
    choice.take(await sourcesIn(asides, ({ home }) => home === level));
    choice.take(await sourcesIn([own], (source) => isWithin(source.home, level) && (isPackage || isAbove(source))));
  }

  if (choice.isWanting)
    for (const level of dependenciesOf(folder, packages)) if (choice.isWanting) choice.consider(await sourcesIn(level));

  for (const area of outer) choice.take(await sourcesIn([area], isAbove));
  const open = areas.filter(({ kind }) => kind !== "aside");
  for (const level of foldersUp(folder, top.folder)) {
    if (!choice.isWanting) break;
    const tier = await sourcesIn(open, ({ home }) => isWithin(home, level));
    if (level !== top.folder || !tier.every(isScrap)) choice.considerMain(tier);
  }
  if (choice.isWanting) choice.considerMain((await sourcesIn(await areasUnder(top, view))).filter(speaksAlike));

  const parts = choice.finish(({ source }) => isOwn(source));
  const used = new Set(parts.flatMap(({ source }) => source.places));
  const leftOut = [
    ...[...searched].flatMap((each) => each.leftOut),
    ...choice.leftOut.filter(({ path }) => !used.has(path)),
  ];
  return { parts, leftOut: [...new Map(leftOut.map((each) => [each.path, each])).values()] };
}
