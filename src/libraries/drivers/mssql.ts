import type { Library } from "../library.ts";

export const mssql: Library = {
  name: "mssql",
  docs: "https://tediousjs.github.io/node-mssql",
  packages: ["mssql", "tedious"],
  dialect: "transactsql",
  sql: { functions: ["query"] },
};
