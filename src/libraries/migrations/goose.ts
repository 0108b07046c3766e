import type { Library } from "../library.ts";

export const goose: Library = {
  name: "goose",
  docs: "https://pressly.github.io/goose/documentation/annotations",
  schema: { sections: { up: /^\+goose\s+up\b/i, down: /^\+goose\s+down\b/i } },
};
