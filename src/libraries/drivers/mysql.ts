import type { Library } from "../library.ts";

export const mysql: Library = {
  name: "mysql2",
  docs: "https://sidorares.github.io/node-mysql2/docs",
  packages: ["mysql", "mysql2", "@planetscale/database"],
  dialect: "mysql",
  sql: { functions: ["query", "execute"], helpers: { escapeId: "name", escape: "value" } },
};
