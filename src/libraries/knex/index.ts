import type { Library } from "../library.ts";
import { SIGN } from "./queries/sign.ts";

export const knex: Library = {
  name: "Knex",
  docs: "https://knexjs.org/guide",
  packages: ["knex"],

  sql: { functions: ["raw"] },
  builders: { sign: SIGN, load: async () => (await import("./queries/read-query.ts")).reader },
  schema: { steps: async () => (await import("./read-step.ts")).readStep },
};
