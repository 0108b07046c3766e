import type { Library } from "../library.ts";

export const postgrator: Library = {
  name: "Postgrator",
  docs: "https://github.com/rickbergfalk/postgrator",
  schema: { downFile: /\/\d+\.undo\.[^/]*$/ },
};
