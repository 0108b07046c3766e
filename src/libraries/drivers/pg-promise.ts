import type { Library } from "../library.ts";

export const pgPromise: Library = {
  name: "pg-promise",
  docs: "https://vitaly-t.github.io/pg-promise",
  packages: ["pg-promise"],
  dialect: "postgresql",
  sql: { functions: ["query", "any", "one", "many", "none", "oneOrNone", "manyOrNone"] },
};
