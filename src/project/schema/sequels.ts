import { existsSync } from "node:fs";
import type { FileChanges } from "../../catalog/schema.ts";
import { changesIn, type Sequel } from "../../catalog/sequel.ts";
import { withoutDownFiles } from "../../libraries/layout.ts";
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

/** Tells, for each file of one schema, what else is run on its database. */
export class Sequels {
  private readonly parts: readonly Loaded[];
  private readonly hasPosition: (path: string) => boolean;
  private knownMigrations: Migrations | undefined;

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

  /** Undefined for a file that has no part in how the schema ends: a down migration, an old one, or a stray script. */
  of(path: string, isAmongMigrations: boolean): Sequel | undefined {
    for (const part of this.parts) {
      const own = part.schema.files.find((file) => file.path === path);
      if (own) return part.source.isOld ? undefined : this.ofMember(own, part);
    }
    return this.ofUnseen(path, isAmongMigrations);
  }

  private ofMember(own: FileChanges, { schema }: Loaded): Sequel {
    const { files, tables } = this.migrations;
    const isMigration = files.has(own);
    const series = schema.files.filter((file) => files.has(file) === isMigration);
    const later = series.slice(series.indexOf(own) + 1);
    const ordered = new Set(isMigration ? series : [own, ...later]);
    return {
      own,
      later,
      unordered: this.files.filter((file) => !ordered.has(file)),
      isOverruledOn: ({ name }) => !isMigration && tables.has(name),
    };
  }

  /** A file that the schema lacks counts where there are no migrations, or as one that is not yet saved. */
  private ofUnseen(path: string, isAmongMigrations: boolean): Sequel | undefined {
    const isNotRun = this.hasPosition(path) || withoutDownFiles([path]).length === 0;
    const isNewMigration = isAmongMigrations && !existsSync(path);
    if (isNotRun || (!isNewMigration && this.migrations.files.size > 0)) return undefined;
    return { own: undefined, later: [], unordered: isNewMigration ? [] : this.files, isOverruledOn: () => false };
  }
}
