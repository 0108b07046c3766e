import { dirname, join } from "node:path";
import { Configuration } from "../config/configuration.ts";
import { Folders } from "../config/folders.ts";
import { memo } from "../source/memo.ts";
import type { Flags, Settings } from "../config/settings.ts";
import { kindOfPath, type FileKind } from "../source/file-kind.ts";
import { isWithin, relativePath } from "../source/paths.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { ImportedFiles } from "./imported-files.ts";
import { LibrariesInUse } from "./libraries-in-use.ts";
import { mismatchesOf, type Mismatches } from "./mismatches.ts";
import { Packages } from "./packages.ts";
import type { ProjectSchema } from "./schema/project-schema.ts";
import { NO_SCHEMA, Schemas, type FoundSchema } from "./schema/schemas.ts";

/** What went wrong with a file's settings or its schema. */
export interface Remarks {
  readonly failures?: readonly string[];
  /** Worth saying, but no reason to fail. */
  readonly notices?: readonly string[];
  readonly mismatches?: readonly Mismatches[];
}

/** What a file's findings depend on, apart from its own name and text. */
export interface Context extends FoundSchema {
  readonly settings: Settings;
  readonly kind: FileKind;
  /** That of the schema, or of the package's drivers. The settings and the file itself come before it. */
  readonly packageDialect: Dialect | undefined;
  /** The file that shows `packageDialect`. */
  readonly dialectOrigin: string | undefined;
  readonly digest: string;
  readonly remarks: Remarks;
}

/** What the files of one folder share, if they have the same settings. */
type Shared = Omit<Context, "kind">;

/** The configuration, schemas and packages around the files of one run, each read once. */
export class Workspace {
  readonly flags: Flags;
  readonly folders: Folders;
  readonly configuration: Configuration;
  readonly packages: Packages;
  readonly imported: ImportedFiles;
  readonly inUse: LibrariesInUse;
  private readonly schemas: Schemas;
  private readonly shared = new Map<Settings, Map<string, Promise<Shared>>>();
  private readonly remarks = new Map<Settings, Map<ProjectSchema, Remarks>>();
  private readonly tops = new Map<string, string>();

  /** `onInput` is told of each file and folder that the settings or a schema are read from. */
  constructor(flags: Flags, onInput: (path: string) => void = () => undefined) {
    this.flags = flags;
    this.folders = new Folders(flags.cwd, onInput);
    this.configuration = new Configuration(flags, this.folders, onInput);
    this.packages = new Packages(this.folders, onInput);
    this.inUse = new LibrariesInUse(this.packages);
    this.imported = new ImportedFiles(this.packages, onInput);
    this.schemas = new Schemas(this.folders, this.packages, this.imported, onInput);
  }

  labelOf(path: string): string {
    return relativePath(this.flags.cwd, path);
  }

  /** The top of a folder's repository. Outside git, the highest of its rc's folder, its workspace and the working folder. */
  topOf(folder: string): string {
    return memo(this.tops, folder, () => {
      const repository = this.folders.nearestWith(folder, [".git"]);
      if (repository !== undefined) return repository;
      const rcPath = this.configuration.rcPathFor(folder);
      const others = [this.flags.cwd, rcPath && dirname(rcPath), this.packages.workspaceRootOf(folder)];
      return others.reduce<string>((top, other) => (other && isWithin(top, other) ? other : top), folder);
    });
  }

  /**
   * Undefined if the configuration ignores the file. Most of an application's files hold no SQL, and so need no search
   * for a schema.
   */
  async contextOf(path: string, needsSchema = true): Promise<Context | undefined> {
    const settings = await this.configuration.settingsFor(path);
    if (!settings) return undefined;
    const folder = dirname(path);
    const searches = !settings.schema && needsSchema;
    const byFolder = memo(this.shared, settings, () => new Map<string, Promise<Shared>>());
    const shared = await memo(byFolder, `${searches} ${folder}`, () => this.load(settings, folder, searches));
    const kind = shared.schema.isMigration(path) ? "migration" : kindOfPath(relativePath(this.topOf(folder), path));
    return { ...shared, kind, digest: `${shared.digest} ${kind}` };
  }

  private async findSchema({ schema, dialect }: Settings, folder: string, searches: boolean): Promise<FoundSchema> {
    if (schema) return this.schemas.named(schema, dialect);
    return searches ? this.schemas.near(folder, this.topOf(folder), dialect) : NO_SCHEMA;
  }

  /** A package's drivers give way to a schema of its own, but not to one that lies elsewhere. */
  private dialectAround(folder: string, { declared }: ProjectSchema): ProjectSchema["declared"] {
    const own = this.packages.around(folder);
    const dialect = this.packages.dialectOf(folder);
    if (!own || !dialect || (declared && isWithin(declared.path, own.folder))) return declared;
    return { dialect, path: join(own.folder, "package.json") };
  }

  private remarksOn(settings: Settings, schema: ProjectSchema): Remarks {
    const problems = schema.unread.map(
      ({ path, line, problem }) => `${this.labelOf(path)}${line ? `:${line}` : ""}: ${problem}`,
    );
    const { notices, schema: named } = settings;
    const mismatches = mismatchesOf(settings, schema);
    // A schema that nobody asked for must not fail the run.
    if (!named) return { notices: [...notices, ...problems], mismatches };
    const isHollow = named.patterns.length > 0 && problems.length === 0 && schema.catalog.isEmpty;
    const hollow = isHollow ? [`${named.label}: no table is defined in ${named.patterns.join(", ")}`] : [];
    return { failures: problems, notices: [...notices, ...hollow], mismatches };
  }

  private async load(settings: Settings, folder: string, searches: boolean): Promise<Shared> {
    const found = await this.findSchema(settings, folder, searches);
    const { schema } = found;
    const { dialect: packageDialect, path: dialectOrigin } = this.dialectAround(folder, schema) ?? {};
    const bySchema = memo(this.remarks, settings, () => new Map<ProjectSchema, Remarks>());
    const isLookedAt = searches || !!settings.schema;
    const remarks: Remarks = isLookedAt
      ? memo(bySchema, schema, () => this.remarksOn(settings, schema))
      : { notices: settings.notices };
    const strays = this.configuration.straysAbove(folder);
    return {
      ...found,
      settings,
      packageDialect,
      dialectOrigin,
      remarks: strays.length > 0 ? { ...remarks, notices: [...strays, ...(remarks.notices ?? [])] } : remarks,
      digest: `${settings.digest} ${schema.digest} ${packageDialect} ${this.inUse.around(folder).digest}`,
    };
  }
}
