import type { Library } from "../library.ts";

export const postgresJs: Library = {
  name: "postgres.js",
  docs: "https://github.com/porsager/postgres",
  packages: ["postgres"],
  dialect: "postgresql",
  sql: {
    tags: ["sql", "tx", "trx"],
    functions: ["unsafe"],
    helpers: { sql: "name", tx: "name", trx: "name", unsafe: "raw", array: "value", json: "value", typed: "value" },
  },
};
