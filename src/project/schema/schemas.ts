import { dirname } from "node:path";
import { readSchemaFile } from "../../catalog/schema.ts";
import { Folders } from "../../config/folders.ts";
import { memo } from "../../source/memo.ts";
import { digest } from "../../config/package.ts";
import type { SchemaPatterns } from "../../config/settings.ts";
import type { ReadFile } from "../../libraries/schema-tool.ts";
import { isWithin } from "../../source/paths.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { GitIgnore } from "../gitignore.ts";
import type { ImportedFiles } from "../imported-files.ts";
import type { Packages } from "../packages.ts";
import { areasAround, type Area } from "./areas.ts";
import { namedSource } from "./expand.ts";
import { isHosted } from "./hosting.ts";
import { replay, type Loaded, type Replay } from "./load.ts";
import { ProjectSchema } from "./project-schema.ts";
import { isCodeFile, type LeftOut, type Source } from "./source.ts";
import { survey, type Survey } from "./survey.ts";
import { choose } from "./tiers.ts";

export interface FoundSchema {
  readonly schema: ProjectSchema;
  readonly leftOut: readonly LeftOut[];
}

export const NO_SCHEMA: FoundSchema = { schema: new ProjectSchema([]), leftOut: [] };

/** Finds and loads each schema once. */
export class Schemas {
  private readonly folders: Folders;
  private readonly packages: Packages;
  private readonly imported: ImportedFiles;
  private readonly gitignore: GitIgnore;
  private readonly onInput: (path: string) => void;
  private readonly surveys = new Map<string, Promise<Survey>>();
  private readonly replays = new Map<string, Promise<Replay>>();
  private readonly loaded = new Map<Source, Map<Dialect | undefined, Promise<Loaded>>>();
  private readonly combined = new Map<string, ProjectSchema>();
  private readonly found = new Map<string, Promise<FoundSchema>>();

  constructor(folders: Folders, packages: Packages, imported: ImportedFiles, onInput: (path: string) => void) {
    this.folders = folders;
    this.packages = packages;
    this.imported = imported;
    this.onInput = onInput;
    // The folders that a search passes through are too many to watch.
    this.gitignore = new GitIgnore(new Folders(folders.cwd, () => undefined));
  }

  named(patterns: SchemaPatterns, dialect: Dialect | undefined): Promise<FoundSchema> {
    return memo(this.found, JSON.stringify([patterns.folder, patterns.patterns, dialect]), async () => {
      const source = await namedSource(patterns, this.read);
      const options = await this.optionsFor(source.files.find(isCodeFile) ?? source.files.find(isHosted));
      return { schema: this.combine([await this.load({ ...source, options }, dialect)]), leftOut: [] };
    });
  }

  /** What its package's tools say of a file holds also where the rc names that file. */
  private async optionsFor(path: string | undefined): Promise<Source["options"]> {
    const own = path === undefined ? undefined : this.packages.around(dirname(path));
    const found = own && (await this.survey({ folder: own.folder, kind: "package" }));
    return found?.sources.find(({ files }) => files.some((each) => each === path))?.options;
  }

  /** The schema that the search finds for a folder, anywhere under `top`. */
  async near(folder: string, top: string, dialect: Dialect | undefined): Promise<FoundSchema> {
    const areas = areasAround(folder, top, this.folders);
    // Folders that lie alike to every source around them have one answer.
    const marks = areas.map((area) => area.folder);
    for (const area of areas)
      for (const { home, places } of (await this.survey(area)).sources) marks.push(home, ...places);
    let anchor = folder;
    while (!marks.some((mark) => isWithin(mark, anchor))) anchor = dirname(anchor);
    return memo(this.found, JSON.stringify([anchor, top, dialect]), async () => {
      const { parts, leftOut } = await choose({
        folder: anchor,
        areas,
        dialect: dialect ?? this.packages.dialectOf(anchor),
        packages: this.packages,
        survey: (area) => this.survey(area),
        load: (source) => this.load(source, dialect),
      });
      return { schema: this.combine(parts), leftOut };
    });
  }

  private readonly read: ReadFile = (path) => {
    this.onInput(path);
    const { text, problem } = readSchemaFile(path);
    return problem ? undefined : text;
  };

  private survey(area: Area): Promise<Survey> {
    return memo(this.surveys, `${area.kind} ${area.folder}`, () =>
      survey(area, {
        gitignore: this.gitignore,
        imported: this.imported,
        packages: this.packages,
        read: this.read,
        onInput: this.onInput,
      }),
    );
  }

  private load(source: Source, dialect: Dialect | undefined): Promise<Loaded> {
    const byDialect = memo(this.loaded, source, () => new Map<Dialect | undefined, Promise<Loaded>>());
    return memo(byDialect, dialect, async () => {
      const { files } = source;
      for (const path of files) for (const input of [path, dirname(path), dirname(dirname(path))]) this.onInput(input);
      const packageDialect =
        source.dialect ?? (files[0] === undefined ? undefined : this.packages.dialectOf(dirname(files[0])));
      const reading = { dialect, packageDialect, options: source.options, alteredBeside: source.alteredBeside };
      const key = digest(JSON.stringify(reading), files.join("\0"));
      return { source, ...(await memo(this.replays, key, () => replay(files, reading, this.imported))) };
    });
  }

  private combine(parts: readonly Loaded[]): ProjectSchema {
    const key = JSON.stringify(parts.map(({ digest, source }) => [digest, source.places]));
    return memo(this.combined, key, () => new ProjectSchema(parts));
  }
}
