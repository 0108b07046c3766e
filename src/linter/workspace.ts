import { dirname, join } from "node:path";
import { Configuration } from "../config/configuration.ts";
import { Folders, memo } from "../config/folders.ts";
import type { Flags, Settings } from "../config/settings.ts";
import { dialectOfManifest } from "../source/infer-dialect.ts";
import { causeOf, InputError } from "../source/input-error.ts";
import { relativePath } from "../source/paths.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { ParseCache } from "../syntax/script/parse-cache.ts";
import { lintSource } from "./lint-source.ts";
import type { Outcome } from "./result.ts";
import { Schemas, type LoadedSchema } from "./schemas.ts";
import type { Subject } from "./statements.ts";

/** What a file's findings depend on, apart from its own name and text. */
export interface Context {
  readonly settings: Settings;
  readonly schema: LoadedSchema;
  readonly packageDialect: Dialect | undefined;
  readonly digest: string;
  /** What went wrong with the schema. */
  readonly remarks: Outcome;
}

function failureOf(error: unknown, label: string): Outcome {
  return {
    failures: [error instanceof InputError ? error.message : `${label}: could not be linted: ${causeOf(error)}`],
  };
}

/** The configuration, schemas and packages around the files of one run, each read once. */
export class Workspace {
  readonly flags: Flags;
  readonly folders: Folders;
  readonly configuration: Configuration;
  private readonly schemas: Schemas;
  private readonly manifests = new Map<string, Dialect | undefined>();
  private readonly contexts = new Map<Settings, Map<string, Promise<Context>>>();
  private readonly onInput: (path: string) => void;

  /** `onInput` is told of each file and folder that the settings or a schema are read from. */
  constructor(flags: Flags, onInput: (path: string) => void = () => undefined) {
    this.flags = flags;
    this.onInput = onInput;
    this.folders = new Folders(flags.cwd, onInput);
    this.configuration = new Configuration(flags, this.folders, onInput);
    this.schemas = new Schemas(this.folders, onInput);
  }

  labelOf(path: string): string {
    return relativePath(this.flags.cwd, path);
  }

  packageDialectOf(folder: string): Dialect | undefined {
    const home = this.folders.nearestWith(folder, ["package.json"]);
    if (home === undefined) return undefined;
    return memo(this.manifests, home, () => {
      this.onInput(join(home, "package.json"));
      return dialectOfManifest(join(home, "package.json"));
    });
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
    const problems = schema.schema.files.flatMap(({ path, problem }) =>
      problem ? [`${this.labelOf(path)}: ${problem}`] : [],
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

  subjectOf(
    path: string,
    text: string,
    { settings, schema: { schema }, packageDialect }: Context,
    parseCache?: ParseCache,
  ): Subject {
    return {
      file: this.labelOf(path),
      text,
      settings,
      catalog: schema.catalogFor(path),
      hasSchema: !schema.catalog.isEmpty,
      packageDialect,
      parseCache,
    };
  }

  /** Lints one file. Whatever goes wrong is in the outcome. */
  async lint(path: string, read: () => string | undefined, parseCache?: ParseCache): Promise<Outcome> {
    try {
      const context = await this.contextOf(path);
      const text = context && read();
      if (!context || text === undefined) return {};
      return { result: await lintSource(this.subjectOf(path, text, context, parseCache)), ...context.remarks };
    } catch (error) {
      return failureOf(error, this.labelOf(path));
    }
  }
}
