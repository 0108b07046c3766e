import type { Library } from "../library.ts";

export const nodePgMigrate: Library = {
  name: "node-pg-migrate",
  docs: "https://salsita.github.io/node-pg-migrate",
  schema: { sections: { up: /^up migration\b/i, down: /^down migration\b/i } },
};
