import type { Piece } from "../variants.ts";
import { Answers } from "./answers.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Site } from "./frame.ts";
import { World } from "./world.ts";

/** Up to this many worlds, all are read. */
const MAX_EVERY = 32;
/** Past that, each condition is turned alone, both from all true and from all false. */
const MAX_CONDITIONS = 24;
const MAX_STEPS = 300_000;

export const TOO_MANY_WAYS = "it depends on too many conditions";

interface Reading<T> {
  readonly result: T;
  /** The world may be one that the types rule out. */
  readonly isDoubtful: boolean;
}

interface Visit<T> extends Reading<T> {
  readonly answers: readonly (readonly [string, boolean])[];
  readonly isPossible: boolean;
}

type Visitor<T> = (choose: (key: string) => boolean) => Visit<T>;

function everyWorld<T>(visit: Visitor<T>): Visit<T>[] | undefined {
  const visits: Visit<T>[] = [];
  const pending = [new Map<string, boolean>()];
  for (let fixed; (fixed = pending.pop());) {
    const given = fixed;
    const visited = visit((key) => given.get(key) ?? true);
    const { answers } = visited;
    visits.push(visited);
    answers.forEach(([key], index) => {
      if (!given.has(key)) pending.push(new Map([...answers.slice(0, index), [key, false]]));
    });
    if (visits.length + pending.length > MAX_EVERY) return undefined;
  }
  return visits;
}

function someWorlds<T>(visit: Visitor<T>): Visit<T>[] | undefined {
  const visits: Visit<T>[] = [];
  for (const usual of [true, false]) {
    const base = visit(() => usual);
    if (base.answers.length > MAX_CONDITIONS) return undefined;
    visits.push(base, ...base.answers.map(([turned]) => visit((key) => usual !== (key === turned))));
  }
  return visits;
}

/** Reads something in each way that the conditions it depends on can go. Undefined where there are too many. */
export function explore<T>(
  evaluator: Evaluator,
  site: Omit<Site, "value">,
  read: (world: World) => T,
): Reading<T>[] | undefined {
  const visit: Visitor<T> = (choose) => {
    const world = new World(evaluator, site, new Answers(choose));
    const result = read(world);
    const answers = [...world.answers.asked].map(([key, { answer }]) => [key, answer] as const);
    return { result, answers, isDoubtful: world.answers.isDoubtful, isPossible: world.isPossible() };
  };
  const visits = evaluator.within(MAX_STEPS, () => everyWorld(visit) ?? someWorlds(visit));
  const possible = visits?.filter(({ isPossible }) => isPossible);
  return possible?.length === 0 ? visits?.slice(0, 1) : possible;
}

/** Reads something without all that depends on a condition, which still shows what kind of thing it is. */
export function glimpse<T>(evaluator: Evaluator, site: Omit<Site, "value">, read: (world: World) => T): T | undefined {
  const answers = new Answers(() => true);
  answers.isBlind = true;
  return evaluator.within(MAX_STEPS, () => read(new World(evaluator, site, answers)));
}

/** A world that the types may rule out is kept only for text that no other shows, such as an `else`. */
export function likelyWays<T>(readings: readonly Reading<T>[], piecesOf: (result: T) => readonly Piece[]): T[] {
  if (!readings.some(({ isDoubtful }) => isDoubtful)) return readings.map(({ result }) => result);
  const placesOf = ({ result }: Reading<T>): string[] =>
    piecesOf(result).flatMap((piece) => {
      if (piece.kind === "hole") return piece.hole.name;
      return /\w/.test(piece.text) ? piece.text : [];
    });
  const seen = new Set(readings.filter(({ isDoubtful }) => !isDoubtful).flatMap(placesOf));
  const kept = readings.filter((each) => !each.isDoubtful || placesOf(each).some((place) => !seen.has(place)));
  return kept.map(({ result }) => result);
}
