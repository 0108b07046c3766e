import type { Library } from "../library.ts";

export const prisma: Library = {
  name: "Prisma",
  docs: "https://www.prisma.io/docs/orm",
  packages: ["prisma", "@prisma/*"],

  sql: {
    tags: ["$queryRaw", "$executeRaw", "Prisma.sql"],
    functions: ["$queryRawUnsafe", "$executeRawUnsafe"],
    helpers: { raw: "raw", join: "join", empty: "empty" },
  },
  schema: {
    language: { extension: ".prisma", read: async (files) => (await import("./read-schema.ts")).readPrisma(files) },
  },
};
