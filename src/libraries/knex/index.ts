import type { Library } from "../library.ts";
import { SIGN } from "./queries/sign.ts";

export const knex: Library = {
  name: "Knex",
  docs: "https://knexjs.org/guide",
  packages: ["knex", "objection"],

  sql: { functions: ["raw"] },
  builders: { sign: SIGN, load: async () => (await import("./queries/read-query.ts")).reader },
  schema: { steps: async () => (await import("./schema/read-step.ts")).readStep },
  logger: {
    howToEnable: "DEBUG=knex:query",
    mark: /\bknex:query(?: |$)/,
    // With colours, each line has the mark, and the last has the time since the statement before.
    margin: / {2}knex:query(?: |$)/,
    // The transaction's id. It is missing where `debug` puts it in the place of a `%d` in the statement.
    suffix: /(?:^| )(?:(?:undefined|trx\d+)(?: \+\d+(?:ms|[smhd]))?|\+\d+(?:ms|[smhd]))$/g,
    sequel: /\bknex:bindings /,
  },
};
