import type { Library } from "../library.ts";
import { SIGN } from "./queries/sign.ts";

export const kysely: Library = {
  name: "Kysely",
  docs: "https://kysely.dev/docs",
  packages: ["kysely"],
  sql: {
    tags: ["sql"],
    helpers: {
      raw: "raw",
      join: "join",
      ref: "name",
      table: "name",
      id: "name",
      val: "value",
      value: "value",
      lit: "value",
      literal: "value",
    },
  },
  builders: { sign: SIGN, load: async () => (await import("./queries/read-query.ts")).reader },
  schema: { steps: async () => (await import("./schema/read-step.ts")).readStep },
  logger: {
    howToEnable: 'new Kysely({ dialect, log: ["query"] })',
    mark: /\bkysely:query:(?:stream:)?(?: |$)/,
    sequel: /\bkysely:query:(?:stream:)? duration: /,
    time: /duration: ([\d.]+)ms$/,
  },
};
