import type { Library } from "../library.ts";

export const nodePgMigrate: Library = {
  name: "node-pg-migrate",
  docs: "https://salsita.github.io/node-pg-migrate",
  sql: { functions: ["pgm.sql"] },
  schema: {
    sections: { up: /^up migration\b/i, down: /^down migration\b/i },
    steps: async () => (await import("./steps.ts")).readStep,
  },
};
