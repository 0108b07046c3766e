import { anyPattern } from "../source/patterns.ts";
import { isAmong } from "./vocabulary.ts";

/** The user's own wrappers, on top of the built-in ones. */
export interface EmbeddedNames {
  readonly tags: readonly string[];
  readonly functions: readonly string[];
}

const TEXT_TAGS = /^(String\.raw|dedent|outdent|oneLine|stripIndents?)$/;
/** Their strings are messages, titles or patterns, even those that quote SQL. */
const NOT_QUERIES = anyPattern([
  /(^|\.)(console|logger|log)\.\w+$/,
  /Error$/,
  /^(describe|it|test|t|require)(\.\w+)?$/,
  /\.(includes|startsWith|endsWith|indexOf|match|split|replace(All)?)$/,
  // The matchers of tests.
  /\.(to[A-Z]\w+|stringContaining|stringMatching)$/,
]);

export function isSqlTag(name: string, names: EmbeddedNames): boolean {
  return name.endsWith("Sql") || isAmong(name, names.tags);
}

/** A tag that only joins its parts, so that its holes are text and not bound values. */
export function isTextTag(name: string): boolean {
  return TEXT_TAGS.test(name);
}

export function isSqlFunction(name: string, names: EmbeddedNames): boolean {
  return isAmong(name, names.functions);
}

/** What applications call a connection. Other things have a `query` or an `execute` too. */
export const CONNECTION = String.raw`(?:\w*(?:[dD]b|DB|[dD]atabase|[pP]ool|[cC]onn|[cC]onnection|[kK]nex|[sS]equelize|[qQ]ueryRunner|[dD]ataSource|[mM]anager)|client|pg|mysql|sqlite|sql|prisma|trx|tx)`;
/** The drivers' functions that are called for nothing but SQL, on a connection. */
export const RUNNER = String.raw`(?:query|execute|exec|prepare|raw|unsafe|any|one|many|none|oneOrNone|manyOrNone|\$\w+RawUnsafe)`;
const ON_CONNECTION = new RegExp(String.raw`(?:^|\.)${CONNECTION}\.${RUNNER}$`);

/** Whether a call is surely a driver's. */
export function isDriverCall(name: string): boolean {
  return ON_CONNECTION.test(name);
}

export function takesProse(name: string): boolean {
  return NOT_QUERIES.test(name);
}
