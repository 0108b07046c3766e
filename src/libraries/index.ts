import { bigquery } from "./drivers/bigquery.ts";
import { mariadb } from "./drivers/mariadb.ts";
import { mssql } from "./drivers/mssql.ts";
import { mysql } from "./drivers/mysql.ts";
import { neon } from "./drivers/neon.ts";
import { pg } from "./drivers/pg.ts";
import { pgPromise } from "./drivers/pg-promise.ts";
import { postgresJs } from "./drivers/postgres-js.ts";
import { slonik } from "./drivers/slonik.ts";
import { snowflake } from "./drivers/snowflake.ts";
import { sqlTemplateStrings } from "./drivers/sql-template-strings.ts";
import { sqlite } from "./drivers/sqlite.ts";
import { drizzle } from "./drizzle/index.ts";
import { knex } from "./knex/index.ts";
import { kysely } from "./kysely/index.ts";
import type { Library } from "./library.ts";
import { dbmate } from "./migrations/dbmate.ts";
import { flyway } from "./migrations/flyway.ts";
import { golangMigrate } from "./migrations/golang-migrate.ts";
import { goose } from "./migrations/goose.ts";
import { mybatis } from "./migrations/mybatis.ts";
import { postgrator } from "./migrations/postgrator.ts";
import { sqitch } from "./migrations/sqitch.ts";
import { sqlc } from "./migrations/sqlc.ts";
import { sqlMigrate } from "./migrations/sql-migrate.ts";
import { nodePgMigrate } from "./node-pg-migrate/index.ts";
import { prisma } from "./prisma/index.ts";
import { sequelize } from "./sequelize/index.ts";
import { sqlalchemy } from "./sqlalchemy/index.ts";
import { supabase } from "./supabase/index.ts";
import { typeorm } from "./typeorm/index.ts";

export const LIBRARIES: readonly Library[] = [
  bigquery,
  mariadb,
  mssql,
  mysql,
  neon,
  pgPromise,
  pg,
  postgresJs,
  slonik,
  snowflake,
  sqlTemplateStrings,
  sqlite,
  drizzle,
  knex,
  kysely,
  prisma,
  sequelize,
  sqlalchemy,
  supabase,
  typeorm,
  dbmate,
  flyway,
  golangMigrate,
  goose,
  mybatis,
  nodePgMigrate,
  postgrator,
  sqitch,
  sqlc,
  sqlMigrate,
];
