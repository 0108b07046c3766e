import { dirname } from "node:path";
import { Configuration } from "../config/configuration.ts";
import { Folders, memo } from "../config/folders.ts";
import type { Flags, Settings } from "../config/settings.ts";
import { dialectOfPackages } from "../libraries/in-use.ts";
import { relativePath } from "../source/paths.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { Packages } from "./packages.ts";
import { Schemas, type LoadedSchema } from "./schemas.ts";

/** What a file's findings depend on, apart from its own name and text. */
export interface Context {
  readonly settings: Settings;
  readonly schema: LoadedSchema;
  readonly packageDialect: Dialect | undefined;
  readonly digest: string;
  /** What went wrong with the schema. */
  readonly remarks: { readonly failures?: readonly string[]; readonly notices?: readonly string[] };
}

/** The configuration, schemas and packages around the files of one run, each read once. */
export class Workspace {
  readonly flags: Flags;
  readonly folders: Folders;
  readonly configuration: Configuration;
  readonly packages: Packages;
  private readonly schemas: Schemas;
  private readonly manifests = new Map<string, Dialect | undefined>();
  private readonly contexts = new Map<Settings, Map<string, Promise<Context>>>();

  /** `onInput` is told of each file and folder that the settings or a schema are read from. */
  constructor(flags: Flags, onInput: (path: string) => void = () => undefined) {
    this.flags = flags;
    this.folders = new Folders(flags.cwd, onInput);
    this.configuration = new Configuration(flags, this.folders, onInput);
    this.packages = new Packages(this.folders, onInput);
    this.schemas = new Schemas(this.folders, onInput);
  }

  labelOf(path: string): string {
    return relativePath(this.flags.cwd, path);
  }

  packageDialectOf(folder: string): Dialect | undefined {
    const own = this.packages.around(folder);
    return own && memo(this.manifests, own.folder, () => dialectOfPackages(own.dependencies));
  }

  /** Undefined if the configuration ignores the file. */
  async contextOf(path: string): Promise<Context | undefined> {
    const settings = await this.configuration.settingsFor(path);
    const folder = dirname(path);
    return (
      settings &&
      memo(
        memo(this.contexts, settings, () => new Map<string, Promise<Context>>()),
        folder,
        () => this.load(settings, folder),
      )
    );
  }

  private async load(settings: Settings, folder: string): Promise<Context> {
    const rcPath = this.configuration.rcPathFor(folder);
    const paths = await (settings.schema
      ? this.schemas.named(settings.schema)
      : this.schemas.near(folder, rcPath && dirname(rcPath)));
    const schema = await this.schemas.load(paths, {
      dialect: settings.dialect,
      packageDialect: paths[0] === undefined ? undefined : this.packageDialectOf(dirname(paths[0])),
    });
    const problems = schema.schema.files.flatMap(({ path, problem, line }) =>
      problem ? [`${this.labelOf(path)}${line ? `:${line}` : ""}: ${problem}`] : [],
    );
    const packageDialect = this.packageDialectOf(folder);
    // A schema that nobody asked for must not fail the run.
    const remarks = problems.length === 0 ? {} : settings.schema ? { failures: problems } : { notices: problems };
    return {
      settings,
      schema,
      packageDialect,
      remarks,
      digest: `${settings.digest} ${schema.digest} ${packageDialect}`,
    };
  }
}
