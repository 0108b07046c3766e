import type { Library } from "../library.ts";

export const pg: Library = {
  name: "pg",
  docs: "https://node-postgres.com",
  packages: ["pg", "@electric-sql/pglite", "@pgtyped/*"],
  dialect: "postgresql",
  sql: { functions: ["query", "exec"], helpers: { escapeLiteral: "value", escapeIdentifier: "name" } },
};
