import type { Format } from "./report.ts";

/** Each format is loaded when it is asked for. */
export const FORMATS = {
  stylish: () => import("./stylish.ts"),
  compact: () => import("./compact.ts"),
  json: () => import("./json.ts"),
  sarif: () => import("./sarif.ts"),
  github: () => import("./github.ts"),
  gitlab: () => import("./gitlab.ts"),
  junit: () => import("./junit.ts"),
} satisfies Record<string, () => Promise<{ format: Format }>>;

export type FormatName = keyof typeof FORMATS;
