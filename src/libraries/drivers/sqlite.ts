import type { Library } from "../library.ts";

/** The drivers of SQLite share their method names. */
export const sqlite: Library = {
  name: "SQLite",
  docs: "https://nodejs.org/api/sqlite.html",
  packages: [
    "better-sqlite3",
    "sqlite",
    "sqlite3",
    "bun:sqlite",
    "node:sqlite",
    "sql.js",
    "expo-sqlite",
    "@libsql/client",
  ],
  dialect: "sqlite",
  sql: { functions: ["prepare", "exec", "query", "all", "get", "run", "rawQuery"] },
  // The `sqlite` package runs migrations. The word must stand alone, or any sentence could end a file.
  schema: { sections: { up: /^up\W*$/i, down: /^down\W*$/i } },
};
