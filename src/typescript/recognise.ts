import { isAmong } from "./vocabulary.ts";

/** The user's own wrappers, on top of the built-in ones. */
export interface EmbeddedNames {
  readonly tags: readonly string[];
  readonly functions: readonly string[];
}

const TEXT_TAGS = /^(String\.raw|dedent|outdent|oneLine|stripIndents?)$/;
/** Their strings are messages, titles or patterns, even those that quote SQL. */
const NOT_QUERIES =
  /(^|\.)(console|logger|log)\.\w+$|Error$|^(describe|it|test|t|require)(\.\w+)?$|\.(to[A-Z]\w+|includes|startsWith|endsWith|indexOf|match|split|replace(All)?|stringContaining|stringMatching)$/;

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

export function takesProse(name: string): boolean {
  return NOT_QUERIES.test(name);
}

const SIGN_OF_SQL =
  /(?:[`'"(;\r\n/]|\\n)[ \t]*(?:select(?:[\s*]|\\n)|(?:insert|replace|merge)\s+(?:into|or|ignore|\$)|delete\s+(?:from\b|[\w.]+(?:,\s*\w+)*\s+from\b)|update\s+(?:[^\s;]+\s+){1,4}(?:set|join)\b|update\s+\S+\s*['"`]\s*\+|update\s*['"`]\s*\+|(?:create|alter|drop)\s+(?:or\s+replace\s+|unique\s+|temp\w*\s+|materialized\s+|virtual\s+)?(?:table|view|index|policy|function|trigger|procedure)\s)|(?:sql|Raw)(?:<[^`]{0,200}>)?`/i;

/** A constant, which may be imported, and a clause that goes on from it. */
const CONTINUATION =
  /(?:`\s*\$\{[^`}]{1,80}\}|\w\s*\+\s*['"`])\s*(?:where|and|join|left|inner|order by|group by|limit)\s/i;

/** Whether a file is worth parsing. */
export function mayHoldSql(text: string, names: EmbeddedNames): boolean {
  return (
    SIGN_OF_SQL.test(text) ||
    CONTINUATION.test(text) ||
    [...names.tags, ...names.functions].some((name) => text.includes(name))
  );
}

const LEAD = /^(?:\s+|--[^\r\n]*|\/\*[^]*?\*\/)*/;
const QUERY =
  /^(?:select\b|(?:insert|replace|merge)\s+(?:\S+\s+){0,2}into\b|update\s[^]*\bset\b|delete\s+(?:\S+\s+){0,3}from\b|with\s[^]*\b(?:select|insert|update|delete)\b)/i;
const DEFINITION =
  /^(?:(?:create|alter|drop)\s+(?:\w+\s+){0,3}(?:table|view|index|policy|function|trigger|procedure)\s|do\s+\$|(?:begin|start\s+transaction|explain|set|pragma)\b[^]*\b(?:select|insert|update|delete|create)\s)/i;
const SQL_PUNCTUATION = /\*|[=<>]|\w\(|\$\d|\?[^?]|\w_\w|\w\.\w|\b(?:where|join|values|group by|order by)\b/i;
const PLAINLY_SQL =
  /^select\s+(?:distinct\s+)?(?:\*|count\()[^]*\bfrom\b|\b(?:where|set|on)\s+[\w."`]+\s*(?:[=<>]|in\s*\(|is\s+(?:not\s+)?null)|\)\s*values\s*\(/i;

/** `doubtful` text is a statement only if it parses. */
export type Likeness = "statement" | "doubtful" | "none";

/** How much a text looks like a whole statement. `isMarked` is whether a known tag, call or comment says it is SQL. */
export function likenessOf(text: string, isMarked: boolean): Likeness {
  const body = text.slice(LEAD.exec(text)?.[0].length);
  if (body.startsWith("(")) return likenessOf(body.replace(/^[(\s]+/, ""), isMarked) === "none" ? "none" : "doubtful";
  if (!QUERY.test(body) && !DEFINITION.test(body)) return "none";
  if (isMarked || PLAINLY_SQL.test(body)) return "statement";
  if (/^select\b/i.test(body) && !/\bfrom\b|\w\(/i.test(body)) return "none";
  // "Select items from cart, wishlist" parses. Sentences start with one capital, and lack SQL's punctuation.
  if (/^[A-Z]{2}/.test(body))
    return /\b(FROM|INTO|SET|TABLE|INDEX|VIEW)\s/.test(body) && SQL_PUNCTUATION.test(body) ? "statement" : "doubtful";
  return /^[a-z]/.test(body) && SQL_PUNCTUATION.test(body)
    ? "doubtful"
    : /\b(FROM|INTO|SET)\s/.test(body)
      ? "doubtful"
      : "none";
}

const CLICKHOUSE =
  /\{\s*\w+\s*:\s*(?:U?Int\d|String|UUID|Date|Float\d|Array\(|Bool|Identifier|Nullable\(|Map\(|Decimal)|\b(?:PREWHERE|ARRAY JOIN|WITH FILL|SETTINGS [a-z]+_[a-z_]+(?= ?=)|FORMAT JSON\w*)\b|\b(?:toStartOf[A-Z]\w+|toDate(?:Time(?:64)?)?|toUnixTimestamp\w*|toString|toU?Int\d+|JSONExtract[A-Z]\w+|parseDateTime\w+|sumIf|uniqExact|arrayJoin|argMax)\(|MergeTree\b/;
const ENGINES = /clickhouse|duckdb|cassandra|dynamodb|influx|cosmos|salesforce|jsforce|oracledb/i;

/** The engine that a text is for, by its syntax or by the names around it, if sqllint does not read that engine. */
export function foreignEngineOf(sql: string, surroundings: string): string | undefined {
  return CLICKHOUSE.test(sql) ? "clickhouse" : ENGINES.exec(surroundings)?.[0].toLowerCase();
}
