import { anyPattern } from "../../../source/patterns.ts";

const SIGNS = [
  /drizzle-orm/,
  /\.select\w*\([^]{0,4000}?\)\s*\.from\(\s*[\w$]/,
  /\.(?:insert|update|delete)\([\w$.]+\)\s*\.(?:values|select|set|where|returning)\(/,
  /\b(?:db|tx|trx)\s*\.delete\(/,
  /[.\s]_?query\s*\.\w+\s*\.find(?:First|Many)\b/,
  /\.\$count\(/,
];

/** A file may take its tables and operators from the project's own modules, and so never name Drizzle. */
export const QUERY_SIGN = anyPattern(SIGNS);
