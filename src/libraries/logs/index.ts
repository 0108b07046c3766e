import type { LogFormat } from "../../source/logs/format.ts";
import { LOGGER_FORMATS } from "./loggers.ts";
import { mysqlDigestCsv, mysqlDigestTsv } from "./mysql-digest.ts";
import { mysqlGeneralLog, mysqlSlowLog } from "./mysql-logs.ts";
import { pgStatStatements, postgresqlCsvlog, postgresqlJsonlog } from "./postgresql-records.ts";
import { postgresqlStderr } from "./postgresql-stderr.ts";

/** A format that is told by how its lines start comes before one whose mark may stand anywhere, even in a value. */
export const LOG_FORMATS: readonly LogFormat[] = [
  postgresqlCsvlog,
  postgresqlJsonlog,
  pgStatStatements,
  mysqlGeneralLog,
  mysqlSlowLog,
  mysqlDigestTsv,
  mysqlDigestCsv,
  postgresqlStderr,
  ...LOGGER_FORMATS,
];
