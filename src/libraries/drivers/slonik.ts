import type { Library } from "../library.ts";

export const slonik: Library = {
  name: "Slonik",
  docs: "https://github.com/gajus/slonik",
  packages: ["slonik", "@silverhand/slonik", "@slonik/*"],
  dialect: "postgresql",
  sql: {
    tags: ["sql", "sql.unsafe", "sql.fragment", "sql.type", "sql.typeAlias"],
    helpers: {
      identifier: "name",
      join: "join",
      array: "value",
      binary: "value",
      date: "value",
      interval: "value",
      json: "value",
      jsonb: "value",
      literalValue: "value",
      timestamp: "value",
      unnest: "value",
      uuid: "value",
    },
  },
};
