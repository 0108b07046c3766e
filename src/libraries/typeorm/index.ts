import type { Library } from "../library.ts";

export const typeorm: Library = {
  name: "TypeORM",
  docs: "https://typeorm.io",
  packages: ["typeorm"],

  sql: { tags: ["sql"], functions: ["query"] },
};
