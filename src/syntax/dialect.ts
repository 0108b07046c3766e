export const DIALECTS = [
  "postgresql",
  "mysql",
  "mariadb",
  "sqlite",
  "transactsql",
  "bigquery",
  "snowflake",
  "redshift",
] as const;

export type Dialect = (typeof DIALECTS)[number];

export function isMysql(dialect: Dialect | undefined): boolean {
  return dialect === "mysql" || dialect === "mariadb";
}

export function isPostgres(dialect: Dialect | undefined): boolean {
  return dialect === "postgresql" || dialect === "redshift";
}

export function needsRecursiveKeyword(dialect: Dialect | undefined): boolean {
  return dialect !== "sqlite" && dialect !== "transactsql" && dialect !== "snowflake";
}
