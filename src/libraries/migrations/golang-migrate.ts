import type { Library } from "../library.ts";

export const golangMigrate: Library = {
  name: "golang-migrate",
  docs: "https://github.com/golang-migrate/migrate/blob/master/MIGRATIONS.md",
  schema: { downFile: /\.down\.\w+$/i },
};
