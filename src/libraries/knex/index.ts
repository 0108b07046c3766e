import type { Library } from "../library.ts";

export const knex: Library = {
  name: "Knex",
  docs: "https://knexjs.org/guide",
  packages: ["knex"],

  sql: { functions: ["raw"] },
  schema: { steps: async () => (await import("./read-step.ts")).readStep },
};
