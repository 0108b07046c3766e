import type { TableName } from "../syntax/ddl/changes.ts";
import type { Pointer } from "./schema-tool.ts";

/** What a host opens to browsers and apps, without any statement of the project's own. */
export interface Exposure {
  /** The schemas whose tables its API serves. */
  readonly served: readonly string[];
  /** The schemas in whose tables the clients' roles start with every privilege. */
  readonly granted: readonly string[];
}

/** A host that lets clients query the database directly. */
export interface Platform {
  /** The path, with forward slashes, of a file that is run there. */
  readonly file: RegExp;
  /** That of a file from which migrations are generated. A number in its name does not make it one. */
  readonly declarativeFile: RegExp;
  /** A table of its own. A foreign key to it shows that a schema which is kept elsewhere runs there too. */
  readonly usersTable: TableName;
  /** `options` are those that its configuration gave to a source. */
  exposure(options: Pointer["options"]): Exposure;
}
