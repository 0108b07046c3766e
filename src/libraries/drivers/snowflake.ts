import type { Library } from "../library.ts";

export const snowflake: Library = {
  name: "Snowflake",
  docs: "https://github.com/snowflakedb/snowflake-connector-nodejs",
  packages: ["snowflake-sdk"],
  dialect: "snowflake",
  sql: { functions: ["execute"] },
};
