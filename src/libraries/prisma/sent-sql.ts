const QUALIFIED_THRICE = /(["`])\w+\1\.\1\w+\1\.\1/;
const NUMBERED_ALIAS = / AS ["`]t\d+["`]/;

/**
 * Prisma ends every read with `OFFSET` and a parameter, and adds an ORDER BY by itself wherever that is not 0. Its SQL
 * shows in how it names columns.
 */
export function hasIdleOffset(sql: string): boolean {
  return (
    sql.includes(" OFFSET ?") && !sql.includes(" ORDER BY ") && (QUALIFIED_THRICE.test(sql) || NUMBERED_ALIAS.test(sql))
  );
}
