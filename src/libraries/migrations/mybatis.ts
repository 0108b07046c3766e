import type { Library } from "../library.ts";

export const mybatis: Library = {
  name: "MyBatis Migrations",
  docs: "https://mybatis.org/migrations/new.html",
  schema: { sections: { down: /^\/\/\s*@undo\b/i } },
};
