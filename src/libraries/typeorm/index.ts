import type { Library } from "../library.ts";
import { SIGN } from "./queries/methods.ts";

const MODEL_SIGNS = [
  /@(?:\w+\.)?(?:View|Child)?Entity\(/,
  /\bnew (?:\w+\.)?EntitySchema\b/,
  // The data source says how names are spelled.
  /\bnamingStrategy\s*:\s*new\b/,
];

export const typeorm: Library = {
  name: "TypeORM",
  docs: "https://typeorm.io",
  packages: ["typeorm"],

  sql: { tags: ["sql"], functions: ["query"] },
  builders: { sign: SIGN, load: async () => (await import("./queries/reader.ts")).reader },

  schema: {
    models: {
      areIn: (text) => MODEL_SIGNS.some((sign) => sign.test(text)),
      read: async (files) => (await import("./schema/read-entities.ts")).readEntities(files),
    },
    steps: async () => (await import("./schema/steps.ts")).readStep,
  },
  logger: {
    howToEnable: "new DataSource({ logging: true })",
    // The forms in square brackets are those of `logger: "file"`.
    mark: /(?:(?<![\w:.-])query|\[QUERY\]):(?: |$)/,
    echo: /(?:\bquery (?:failed|is slow)|\[FAILED QUERY\]|\[SLOW QUERY: \d+ ms\]):(?: |$)/,
    isMarkCommon: true,
    suffix: /(?:^| )-- PARAMETERS: /g,
    sequel: /\bexecution time: \d+$/,
    time: /execution time: (\d+)$/,
  },
};
