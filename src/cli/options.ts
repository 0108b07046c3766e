import type { Level } from "../config/rc-schema.ts";
import type { Flags } from "../config/settings.ts";
import type { FormatName } from "../report/index.ts";
import type { Dialect } from "../syntax/dialect.ts";

/** In place of a file's name, standard input or output. */
export const STDIO = "-";

export interface SettingOptions {
  readonly config?: string;
  readonly dialect?: Dialect;
  readonly schema?: readonly string[];
  readonly rule?: Readonly<Record<string, Level>>;
  readonly color?: boolean;
}

export interface LintOptions extends SettingOptions {
  readonly format: FormatName;
  readonly outputFile?: string | undefined;
  readonly stdin?: boolean;
  readonly stdinFilename?: string;
  readonly quiet?: boolean;
  readonly maxWarnings?: number;
  readonly staged?: boolean;
  readonly changed?: string;
  readonly ignorePattern?: readonly string[];
  readonly errorOnUnmatchedPattern?: boolean;
  readonly statistics?: boolean;
  /** False for --no-baseline. */
  readonly baseline?: string | false;
  readonly updateBaseline?: boolean;
  readonly cache?: boolean;
  readonly watch?: boolean;
  readonly status?: boolean;
  readonly log?: boolean;
}

export function flagsOf({ config, dialect, schema, rule }: SettingOptions): Flags {
  return { cwd: process.cwd(), config, dialect, schema, rules: rule };
}
