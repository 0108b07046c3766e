import type { Dialect } from "../dialect.ts";

/** The version in the comments that a dump puts around a view. */
export const DUMPED_VIEW = 50001;

/** No server has a version from this on, so such a comment is for the client, or is switched off. */
const NEVER = 900_000;
/** MariaDB passes over the versions that only MySQL has, unless the comment is marked as its own. */
const MYSQL_ONLY = { from: 50_700, to: 99_999 };

/** Whether a current server runs what a version comment holds. `mysql` may be either engine, when it is inferred. */
export function runsVersionComment(version: number, isMarkedMariadb: boolean, dialect: Dialect | undefined): boolean {
  if (version >= NEVER || (version === MYSQL_ONLY.to && !isMarkedMariadb)) return false;
  return dialect !== "mariadb" || isMarkedMariadb || version < MYSQL_ONLY.from || version > MYSQL_ONLY.to;
}
