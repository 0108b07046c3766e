import type { Library } from "../library.ts";
import { SIGN } from "./queries/sign.ts";

export const knex: Library = {
  name: "Knex",
  docs: "https://knexjs.org/guide",
  packages: ["knex"],

  sql: { functions: ["raw"] },
  builders: { sign: SIGN, load: async () => (await import("./queries/read-query.ts")).reader },
  schema: { steps: async () => (await import("./read-step.ts")).readStep },
  logger: {
    howToEnable: "DEBUG=knex:query",
    mark: /\bknex:query(?: |$)/,
    // With colours, each line has the mark, and the last has the time since the statement before.
    margin: / {2}knex:query(?: |$)/,
    suffix: /(?:^| )(?:undefined|trx\d+)(?: \+\d+(?:ms|[smhd]))?$/g,
    hasAlwaysSuffix: true,
  },
};
