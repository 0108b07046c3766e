import type { Library } from "../library.ts";

export const mariadb: Library = {
  name: "MariaDB",
  docs: "https://github.com/mariadb-corporation/mariadb-connector-nodejs",
  packages: ["mariadb"],
  dialect: "mariadb",
  sql: { functions: ["query", "execute"] },
};
