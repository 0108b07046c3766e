import { gapsIn, isOlder, overlap } from "../../catalog/combine.ts";
import type { Loaded } from "./load.ts";
import { FEW_TABLES, type LeftOut, type Source } from "./source.ts";

/** A schema is clearly the main one if it has this many times the tables of any other. */
const DOMINANCE = 3;

function sizeOf({ schema }: Loaded): number {
  return schema.created.size;
}

export function isScrap(loaded: Loaded): boolean {
  return loaded.source.kind === "definitions" && sizeOf(loaded) < FEW_TABLES;
}

export function isOneDatabase(a: Loaded, b: Loaded): boolean {
  return a.source.home === b.source.home || overlap(a.schema, b.schema);
}

function buildsOn(part: Loaded, base: Loaded): boolean {
  return part !== base && gapsIn([part.schema]).some((name) => base.schema.created.has(name));
}

/** Of two equally full sources, the migrations are what ran. */
function byFullness(a: Loaded, b: Loaded): number {
  return sizeOf(b) - sizeOf(a) || Number(b.source.kind === "migrations") - Number(a.source.kind === "migrations");
}

/** The sources of one folder's schema, the best first, as they are gathered from nearer and then farther places. */
export class Choice {
  readonly leftOut: LeftOut[] = [];
  private readonly taken: Loaded[] = [];
  private readonly spare: Loaded[] = [];

  /** Whether farther places are worth a search. */
  get isWanting(): boolean {
    return this.taken.every(isScrap) || this.gaps.length > 0;
  }

  private get gaps(): string[] {
    return gapsIn(this.taken.map(({ schema }) => schema));
  }

  private closesGap({ schema }: Loaded): boolean {
    return this.gaps.some((name) => schema.created.has(name));
  }

  leave(source: Source, why: string): void {
    this.leftOut.push(...source.places.map((path) => ({ path, why })));
  }

  /** The fullest first. What cannot be a schema alone is kept for the end. */
  private usable(tier: readonly Loaded[]): Loaded[] {
    const isSpare = ({ source, schema }: Loaded): boolean =>
      !!source.isOld || !!source.isAddOn || (schema.catalog.isEmpty && schema.files.every(({ problem }) => !problem));
    const fresh = tier.filter((each) => ![...this.taken, ...this.spare].some(({ schema }) => schema === each.schema));
    this.spare.push(...fresh.filter(isSpare));
    return fresh.filter((each) => !isSpare(each)).sort(byFullness);
  }

  /** Takes sources that are surely the folder's. */
  take(tier: readonly Loaded[]): void {
    this.taken.push(...this.usable(tier));
  }

  private outweighs(loaded: Loaded): boolean {
    const isBeaten = (scrap: Loaded): boolean =>
      isScrap(scrap) && sizeOf(loaded) >= Math.max(FEW_TABLES, sizeOf(scrap) * DOMINANCE);
    return this.taken.every(isBeaten);
  }

  /** Takes sources that are likely the folder's, if it has no others or they add what those lack. */
  consider(tier: readonly Loaded[]): void {
    const usable = this.usable(tier);
    this.taken.push(...usable.filter((each) => this.outweighs(each) || this.closesGap(each)));
    for (const each of usable) if (!this.taken.includes(each)) this.leave(each.source, "a nearer schema is used");
  }

  /** Takes the one database that stands out among sources that nothing ties to the folder, and what closes a gap. */
  considerMain(tier: readonly Loaded[]): void {
    const usable = this.usable(tier);
    const [main] = usable;
    if (!main) return;
    const allies = usable.filter((each) => isOneDatabase(each, main) || buildsOn(each, main));
    const standsOut = usable.every((each) => allies.includes(each) || sizeOf(each) * DOMINANCE <= sizeOf(main));
    if (standsOut && this.outweighs(main)) this.taken.push(...allies);
    for (const each of usable.filter((other) => !this.taken.includes(other))) {
      if (this.closesGap(each)) this.taken.push(each);
      else
        this.leave(
          each.source,
          this.taken.length > 0
            ? "another schema is nearer or fuller"
            : "it is one of several schemas, and none is near",
        );
    }
  }

  /** A dump that still has what migrations removed comes after them. */
  finish(isOwn: (loaded: Loaded) => boolean): Loaded[] {
    for (const each of this.spare.sort(byFullness)) {
      const { isOld, isAddOn } = each.source;
      if (isOwn(each) || (isOld && !isAddOn && (this.taken.length === 0 || this.closesGap(each))))
        this.taken.push(each);
      else if (isOld) this.leave(each.source, "its name says that it is old");
    }
    const addOns = this.spare.filter(
      ({ source, schema }) => source.isAddOn && !source.isOld && !schema.catalog.isEmpty,
    );
    const added = addOns.filter((each) => this.taken.some((base) => isOneDatabase(each, base) || buildsOn(each, base)));
    const isStale = (each: Loaded): boolean =>
      each.source.kind === "definitions" &&
      this.taken.some(
        (other) =>
          other.source.kind === "migrations" &&
          (isOneDatabase(each, other) || buildsOn(other, each)) &&
          isOlder(each.schema, other.schema),
      );
    const stale = this.taken.filter(isStale);
    return [...this.taken.filter((each) => !stale.includes(each)), ...stale, ...added];
  }
}
