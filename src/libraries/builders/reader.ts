import type { Catalog } from "../../catalog/catalog.ts";
import type { Model } from "../../catalog/model.ts";
import type { Span } from "../../syntax/ast.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import type { Evaluator } from "../../typescript/values/evaluator.ts";
import type { Call, Value } from "../../typescript/values/value.ts";
import type { Argument, Reading } from "./reading.ts";
import type { Sql } from "./sql.ts";

/** What is known around a file's queries, whichever way its conditions go. */
export interface Scene {
  readonly evaluator: Evaluator;
  readonly catalog: Catalog;
  readonly models: readonly Model[];
  readonly dialect: Dialect | undefined;
  /** The major version of each library's package, where a manifest gives it. */
  readonly majors: ReadonlyMap<string, number>;
}

/**
 * What becomes of a builder: it is awaited or a method runs it; it is returned or put in a list; or it is given to other
 * code.
 */
export type Ending = "run" | "returned" | "handed on";

export interface BuilderReader {
  /** The methods that run a query, or that are all of one. */
  readonly ends: RegExp;
  /**
   * Whether there is evidence that a call gives a query of this library. It is asked of most calls in a file, so it must
   * look at the method's name before it follows any value.
   */
  isQuery(call: Call, scene: Scene): boolean;
  /** Whether a query starts at this call. What it is called on, such as a repository, may serve many queries. */
  starts(call: Call, scene: Scene): boolean;
  /** The SQL that the library would send in one world. Undefined where it turns out to send none. */
  read(query: Argument, ending: Ending, reading: Reading): Sql | undefined;
  /** For a library whose methods give new builders: where the conditions of the one that a call gives are added. */
  conditionsAddedBy?(call: Call, scene: Scene): Span[];
  /** The quoted name of one of the library's tables or columns, for a statement that is written as text. */
  nameOf?(value: Value, scene: Scene): string | undefined;
}

/** How a library's methods build queries. */
export interface Builders {
  /** The text of every file with such a query matches it. */
  readonly sign: RegExp;
  load(): Promise<BuilderReader>;
}
