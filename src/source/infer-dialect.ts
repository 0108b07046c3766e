import type { Dialect } from "../syntax/dialect.ts";

/** What only one dialect writes. The first that matches wins. */
const SIGNS: readonly (readonly [Dialect, RegExp])[] = [
  ["mysql", /^DELIMITER\s|\/\*!\d{5}|\)\s*ENGINE\s*=|\bAUTO_INCREMENT\b|\bON DUPLICATE KEY\b/im],
  ["transactsql", /^GO[ \t]*\r?$|\[dbo\]\.|\(NOLOCK\)|^\s*DECLARE\s+@|\bSET NOCOUNT\b/im],
  ["postgresql", /\bLANGUAGE\s+'?plpgsql\b|\bCREATE (POLICY|EXTENSION)\b|\bFROM stdin;/i],
  ["sqlite", /\bAUTOINCREMENT\b|^\s*PRAGMA\s|\bINSERT OR (IGNORE|REPLACE)\b/im],
  ["bigquery", /\b(FROM|JOIN)\s+`[\w-]+\.\w+\.[\w*]+`/i],
  ["snowflake", /\bLATERAL FLATTEN\b/i],
];

export function dialectOfText(sql: string): Dialect | undefined {
  const head = sql.slice(0, 200_000);
  return SIGNS.find(([, pattern]) => pattern.test(head))?.[0];
}

export interface Dialects {
  /** From the settings. It overrides all that is inferred. */
  readonly dialect: Dialect | undefined;
  readonly packageDialect: Dialect | undefined;
}

export function dialectOfScript(text: string, options: Dialects): Dialect | undefined {
  return options.dialect ?? dialectOfText(text) ?? options.packageDialect;
}
