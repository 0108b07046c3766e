import type { Library } from "../library.ts";

export const dbmate: Library = {
  name: "dbmate",
  docs: "https://github.com/amacneil/dbmate#migration-files",
  schema: { sections: { up: /^migrate:up\b/i, down: /^migrate:down\b/i } },
};
