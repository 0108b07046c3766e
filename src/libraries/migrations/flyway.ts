import type { Library } from "../library.ts";

export const flyway: Library = {
  name: "Flyway",
  docs: "https://documentation.red-gate.com/flyway",
  schema: { downFile: /\/U\d[\d._]*__[^/]*$/i },
};
