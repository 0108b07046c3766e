import type { Library } from "../library.ts";

export const bigquery: Library = {
  name: "BigQuery",
  docs: "https://github.com/googleapis/nodejs-bigquery",
  packages: ["@google-cloud/bigquery"],
  dialect: "bigquery",
  sql: { functions: ["query"] },
};
