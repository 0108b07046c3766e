import type { Dialect } from "../syntax/dialect.ts";
import type { Vocabulary } from "../typescript/vocabulary.ts";
import type { Builders } from "./builders/reader.ts";
import type { Logger } from "./logger.ts";
import type { Platform } from "./platform.ts";
import type { SchemaTool } from "./schema-tool.ts";

/** All that sqllint knows of one driver, ORM or migration tool. */
export interface Library {
  readonly name: string;
  /** Where its behaviour is documented. */
  readonly docs: string;
  /** The packages that show it is in use. A name stands for all the modules under it, and may end in `*`. */
  readonly packages?: readonly string[];
  /** The dialect that all its packages speak. */
  readonly dialect?: Dialect;
  /** For a library of several dialects, the modules that show each. Names are as in `packages`. */
  readonly dialects?: Readonly<Partial<Record<Dialect, readonly string[]>>>;
  /** Its calls that take SQL text, and what its helpers mean inside that text. */
  readonly sql?: Partial<Vocabulary>;
  /** Its calls that build SQL. */
  readonly builders?: Builders;
  /** Where it keeps a schema, and how that is read. */
  readonly schema?: SchemaTool;
  /** What it opens to clients, if it hosts the database. */
  readonly platform?: Platform;
  /** How it prints the SQL that it runs. */
  readonly logger?: Logger;
}

/** Whether a module's name is one of these packages, or lies under one. */
export function isFrom(module: string, packages: readonly string[] = []): boolean {
  return packages.some((name) =>
    name.endsWith("*") ? module.startsWith(name.slice(0, -1)) : module === name || module.startsWith(`${name}/`),
  );
}
