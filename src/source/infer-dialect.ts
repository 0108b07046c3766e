import type { Dialect } from "../syntax/dialect.ts";
import { readText } from "./decode.ts";

const DRIVERS: readonly (readonly [Dialect, RegExp])[] = [
  [
    "postgresql",
    /^(pg|pg-promise|postgres|slonik|@silverhand\/slonik|@slonik\/.+|@vercel\/postgres|@neondatabase\/serverless|@electric-sql\/pglite|@pgtyped\/.+|@supabase\/supabase-js|drizzle-orm\/(pg-core|node-postgres|postgres-js|neon-.+))$/,
  ],
  ["mysql", /^(mysql2?(\/promise)?|@planetscale\/database|drizzle-orm\/(mysql-core|mysql2|planetscale-serverless))$/],
  ["mariadb", /^mariadb$/],
  [
    "sqlite",
    /^(better-sqlite3|sqlite3?|bun:sqlite|node:sqlite|sql\.js|expo-sqlite|@libsql\/client|drizzle-orm\/(sqlite-core|better-sqlite3|bun-sqlite|d1|libsql))$/,
  ],
  ["transactsql", /^(mssql|tedious)$/],
  ["bigquery", /^@google-cloud\/bigquery$/],
  ["snowflake", /^snowflake-sdk$/],
];

/** What only one dialect writes. The first that matches wins. */
const SIGNS: readonly (readonly [Dialect, RegExp])[] = [
  ["mysql", /^DELIMITER\s|\/\*!\d{5}|\)\s*ENGINE\s*=|\bAUTO_INCREMENT\b|\bON DUPLICATE KEY\b/im],
  ["transactsql", /^GO[ \t]*\r?$|\[dbo\]\.|\(NOLOCK\)|^\s*DECLARE\s+@|\bSET NOCOUNT\b/im],
  ["postgresql", /\bLANGUAGE\s+'?plpgsql\b|\bCREATE (POLICY|EXTENSION)\b|\bFROM stdin;/i],
  ["sqlite", /\bAUTOINCREMENT\b|^\s*PRAGMA\s|\bINSERT OR (IGNORE|REPLACE)\b/im],
  ["bigquery", /\b(FROM|JOIN)\s+`[\w-]+\.\w+\.[\w*]+`/i],
  ["snowflake", /\bLATERAL FLATTEN\b/i],
];

/** The dialect of the drivers among these packages, if they all agree. */
export function dialectOfPackages(names: readonly string[]): Dialect | undefined {
  const found = DRIVERS.filter(([, pattern]) => names.some((name) => pattern.test(name)));
  return found.length === 1 ? found[0]?.[0] : undefined;
}

export function dialectOfText(sql: string): Dialect | undefined {
  const head = sql.slice(0, 200_000);
  return SIGNS.find(([, pattern]) => pattern.test(head))?.[0];
}

/** The dialect of the drivers that a package.json depends on. */
export function dialectOfManifest(path: string): Dialect | undefined {
  try {
    const { dependencies, devDependencies } = JSON.parse(readText(path)) as Record<string, object | undefined>;
    return dialectOfPackages(Object.keys({ ...dependencies, ...devDependencies }));
  } catch {
    return undefined;
  }
}
