import { existsSync } from "node:fs";
import type { FileChanges } from "../../catalog/schema.ts";
import { changesIn, type Sequel } from "../../catalog/sequel.ts";
import { Timeline } from "../../catalog/timeline.ts";
import { withoutDownFiles } from "../../libraries/layout.ts";
import { memo } from "../../source/memo.ts";
import { isDeclarative } from "./hosting.ts";
import type { Loaded } from "./load.ts";

/** The files that are run once each and in order, and the names of the tables that they speak of. */
interface Migrations {
  readonly files: ReadonlySet<FileChanges>;
  readonly tables: ReadonlySet<string>;
}

function migrationsIn(parts: readonly Loaded[]): Migrations {
  const files = parts.flatMap(({ schema, source }) =>
    schema.files.filter(({ path }) => source.steps.has(path) && !isDeclarative(path)),
  );
  return { files: new Set(files), tables: new Set([...changesIn(files)].flatMap(({ table }) => table?.name ?? [])) };
}

/** A source's migrations, or else its other files. */
interface Series {
  readonly files: readonly FileChanges[];
  readonly timeline: Timeline;
  /** The place in the timeline after each file. */
  readonly ends: ReadonlyMap<FileChanges, number>;
}

function seriesOf(files: readonly FileChanges[]): Series {
  const timeline = new Timeline();
  const ends = new Map<FileChanges, number>();
  for (const file of files) {
    timeline.add(changesIn([file]));
    ends.set(file, timeline.length);
  }
  return { files, timeline, ends };
}

interface Member {
  readonly own: FileChanges;
  readonly part: Loaded;
  readonly series: Series;
}

/** Tells, for each file of one schema, what else is run on its database. */
export class Sequels {
  private readonly parts: readonly Loaded[];
  private readonly hasPosition: (path: string) => boolean;
  private readonly outsiders = new Map<Series, Timeline>();
  private knownMigrations: Migrations | undefined;
  private knownMembers: Map<string, Member> | undefined;

  /** `hasPosition` holds also for down migrations, and for those that a baseline stands for. */
  constructor(parts: readonly Loaded[], hasPosition: (path: string) => boolean) {
    this.parts = parts;
    this.hasPosition = hasPosition;
  }

  private get migrations(): Migrations {
    return (this.knownMigrations ??= migrationsIn(this.parts));
  }

  private get files(): FileChanges[] {
    return this.parts.flatMap(({ schema }) => schema.files);
  }

  private get members(): ReadonlyMap<string, Member> {
    if (this.knownMembers) return this.knownMembers;
    const members = new Map<string, Member>();
    for (const part of this.parts)
      for (const isMigration of [true, false]) {
        const series = seriesOf(part.schema.files.filter((file) => this.migrations.files.has(file) === isMigration));
        for (const own of series.files) if (!members.has(own.path)) members.set(own.path, { own, part, series });
      }
    return (this.knownMembers = members);
  }

  /** Undefined for a file that has no part in how the schema ends: a down migration, an old one, or a stray script. */
  of(path: string, isAmongMigrations: boolean): Sequel | undefined {
    const member = this.members.get(path);
    if (!member) return this.ofUnseen(path, isAmongMigrations);
    return member.part.source.isOld ? undefined : this.ofMember(member);
  }

  private without(ordered: readonly FileChanges[]): Timeline {
    const known = new Set(ordered);
    return new Timeline(changesIn(this.files.filter((file) => !known.has(file))));
  }

  private ofMember({ own, series }: Member): Sequel {
    const { files, tables } = this.migrations;
    const isMigration = files.has(own);
    let unordered: Timeline | undefined;
    const others = (): Timeline =>
      isMigration
        ? memo(this.outsiders, series, () => this.without(series.files))
        : this.without(series.files.slice(series.files.indexOf(own)));
    return {
      own,
      later: (names) => series.timeline.bearingOn(names, series.ends.get(own)),
      unordered: (names) => (unordered ??= others()).bearingOn(names),
      isOverruledOn: ({ name }) => !isMigration && tables.has(name),
    };
  }

  /** A file that the schema lacks counts where there are no migrations, or as one that is not yet saved. */
  private ofUnseen(path: string, isAmongMigrations: boolean): Sequel | undefined {
    const isNotRun = this.hasPosition(path) || withoutDownFiles([path]).length === 0;
    const isNewMigration = isAmongMigrations && !existsSync(path);
    if (isNotRun || (!isNewMigration && this.migrations.files.size > 0)) return undefined;
    let unordered: Timeline | undefined;
    return {
      own: undefined,
      later: () => [],
      unordered: (names) => (isNewMigration ? [] : (unordered ??= this.without([])).bearingOn(names)),
      isOverruledOn: () => false,
    };
  }
}
