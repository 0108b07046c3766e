/** Syntax that only one engine has. */
const SYNTAX: Readonly<Record<string, readonly RegExp[]>> = {
  clickhouse: [
    /\{\s*\w+\s*:\s*(?:U?Int\d|String|UUID|Date|Float\d|Array\(|Bool|Identifier|Nullable\(|Map\(|Decimal)/,
    /\b(?:PREWHERE|ARRAY JOIN|WITH FILL|SETTINGS [a-z]+_[a-z_]+(?= ?=)|FORMAT JSON\w*)\b|MergeTree\b/,
    /\b(?:toStartOf[A-Z]\w+|toDate(?:Time(?:64)?)?|toUnixTimestamp\w*|toString|toU?Int\d+|parseDateTime\w+)\(/,
    /\b(?:JSONExtract[A-Z]\w+|sumIf|uniqExact|arrayJoin|argMax|groupArray|multiIf)\(/,
  ],
  duckdb: [/\bread_(?:parquet|csv(?:_auto)?|json_auto|ndjson)\(/i],
  cassandra: [/\bALLOW FILTERING\b|\bUSING TTL\b/],
  hogql: [/\bproperties\.\$\w/],
  "analytics engine": [/\b_sample_interval\b/],
  salesforce: [/\w__r\.\w|\bFROM \w+__c\b/],
  "google ads": [/\b(?:segments\.date|metrics\.(?:clicks|impressions|cost_micros))\b/],
  "new relic": [/\bSINCE \d+ \w+ ago\b/i],
};
const NAMES =
  /clickhouse|duckdb|cassandra|dynamodb|influx|cosmos|salesforce|jsforce|oracledb|hogql|tinybird|couchbase|trino|client-athena/i;

/** The engine that a text is for, by its syntax or by the names around it, if sqllint does not read that engine. */
export function foreignEngineOf(sql: string, surroundings: string): string | undefined {
  const [engine] = Object.entries(SYNTAX).find(([, signs]) => signs.some((sign) => sign.test(sql))) ?? [];
  return engine ?? NAMES.exec(surroundings)?.[0].toLowerCase();
}
