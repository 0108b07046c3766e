import type { Library } from "../library.ts";

export const sqlMigrate: Library = {
  name: "sql-migrate",
  docs: "https://github.com/rubenv/sql-migrate#writing-migrations",
  schema: { sections: { up: /^\+migrate\s+up\b/i, down: /^\+migrate\s+down\b/i } },
};
