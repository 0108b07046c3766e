import type { Library } from "../library.ts";

export const neon: Library = {
  name: "Neon",
  docs: "https://neon.com/docs/serverless/serverless-driver",
  packages: ["@neondatabase/serverless", "@vercel/postgres"],
  dialect: "postgresql",
  sql: { tags: ["sql"], functions: ["query", "sql"], helpers: { unsafe: "raw" } },
};
