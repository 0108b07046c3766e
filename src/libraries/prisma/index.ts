import type { Library } from "../library.ts";
import { textsAt } from "../schema-tool.ts";
import { CALL_OF_METHOD } from "./queries/methods.ts";
import { groupFiles } from "./schema/group-files.ts";

export const prisma: Library = {
  name: "Prisma",
  docs: "https://www.prisma.io/docs/orm",
  packages: ["prisma", "@prisma/*"],

  sql: {
    tags: ["$queryRaw", "$executeRaw", "Prisma.sql"],
    functions: ["$queryRawUnsafe", "$executeRawUnsafe"],
    helpers: { raw: "raw", join: "join", empty: "empty" },
  },
  builders: { sign: CALL_OF_METHOD, load: async () => (await import("./queries/read-query.ts")).reader },
  schema: {
    configs: [
      {
        file: /\/prisma\.config\.[cm]?[jt]s$/,
        pointers: (config) => [
          { patterns: textsAt(config, "schema"), holds: "own language" },
          { patterns: textsAt(config, "migrations", "path"), holds: "sql" },
        ],
      },
      {
        file: /\/package\.json$/,
        pointers: (manifest) => [{ patterns: textsAt(manifest, "prisma", "schema"), holds: "own language" }],
      },
    ],
    language: {
      extension: ".prisma",
      group: groupFiles,
      read: async (files) => (await import("./schema/read-schema.ts")).readPrisma(files),
    },
  },
  logger: {
    howToEnable: 'new PrismaClient({ log: ["query"] })',
    mark: /\bprisma:query(?: |$)/,
  },
};
