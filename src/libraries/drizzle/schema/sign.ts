/** A client's `casing` names columns as that of drizzle-kit's configuration does. */
export const CLIENT_CASING = /\bdrizzle\([^;]{0,500}?\bcasing:\s*["'](snake_case|camelCase)["']/;

const SIGNS = [
  CLIENT_CASING,
  /\b(?:pg|mysql|sqlite|singlestore|cockroach|mssql)(?:Table|TableCreator|Schema|View|MaterializedView)(?:\.withRLS)?\(/,
  /\b(?:defineRelations(?:Part)?|pgPolicy)\(/,
  /\brelations\(\s*[\w.]+,\s*\(/,
];

/** A table that the project's own function makes still takes its columns or indexes from Drizzle. */
const IMPORTS = [
  /\b(?:text|varchar|int|integer|bigint|serial|uuid|timestamp|index|primaryKey)\b[\w\s,]{0,500}\}\s*from\s*["']drizzle-orm\/\w+-core/,
  /\*\s*as\s+\w+\s+from\s*["']drizzle-orm\/\w+-core/,
];

/** Whether a file may define Drizzle's tables or relations. */
export function holdsModels(text: string): boolean {
  const isShown = (sign: RegExp): boolean => sign.test(text);
  return SIGNS.some(isShown) || (text.includes("drizzle-orm/") && IMPORTS.some(isShown));
}
