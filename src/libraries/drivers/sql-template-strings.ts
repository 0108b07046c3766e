import type { Library } from "../library.ts";

export const sqlTemplateStrings: Library = {
  name: "sql-template-strings",
  docs: "https://github.com/felixfbecker/node-sql-template-strings",
  packages: ["sql-template-strings"],

  sql: { tags: ["SQL"] },
};
