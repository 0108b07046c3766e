import type { Library } from "../library.ts";

export const sequelize: Library = {
  name: "Sequelize",
  docs: "https://sequelize.org/docs/v6",
  packages: ["sequelize", "sequelize-typescript", "@sequelize/*"],

  sql: { functions: ["query"] },
};
