import type { Library } from "../library.ts";
import { drizzleConfig } from "./config.ts";
import { openIntrospected } from "./introspected.ts";
import { QUERY_SIGN } from "./queries/sign.ts";
import { holdsModels } from "./schema/sign.ts";

export const drizzle: Library = {
  name: "Drizzle",
  docs: "https://orm.drizzle.team/docs",
  packages: ["drizzle-orm", "drizzle-kit"],
  dialects: {
    postgresql: ["drizzle-orm/pg-core", "drizzle-orm/node-postgres", "drizzle-orm/postgres-js", "drizzle-orm/neon-*"],
    mysql: ["drizzle-orm/mysql-core", "drizzle-orm/mysql2", "drizzle-orm/planetscale-serverless"],
    sqlite: [
      "drizzle-orm/sqlite-core",
      "drizzle-orm/better-sqlite3",
      "drizzle-orm/bun-sqlite",
      "drizzle-orm/d1",
      "drizzle-orm/libsql",
    ],
  },
  sql: {
    tags: ["sql", "sql.raw"],
    functions: ["execute"],
    helpers: {
      raw: "raw",
      join: "concatenate",
      fromList: "concatenate",
      identifier: "name",
      empty: "empty",
      param: "value",
      placeholder: "value",
    },
  },
  builders: { sign: QUERY_SIGN, load: async () => (await import("./queries/read-query.ts")).reader },
  schema: {
    configs: [drizzleConfig],
    uncomment: openIntrospected,
    models: { areIn: holdsModels, read: async (files) => (await import("./schema/read-models.ts")).readModels(files) },
  },
  logger: {
    howToEnable: "drizzle(client, { logger: true })",
    mark: /(?<![\w:.-])Query:(?: |$)/,
    // The message of the error that it throws, which has the values on a line of their own.
    echo: /\bFailed query:(?: |$)/,
    echoesRawValues: true,
    isMarkCommon: true,
    suffix: /(?:^| )-- params: \[|(?<=^\s*)params:(?: |$)/g,
  },
};
