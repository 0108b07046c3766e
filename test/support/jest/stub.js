import { createHash } from "node:crypto";
import { sharedModule } from "./shared-source.js";

const stubOf = (path) => `export const { ${Object.keys(sharedModule(path))} } = sharedModule(${JSON.stringify(path)});`;

export default {
  process: (_, path) => ({ code: stubOf(path) }),
  getCacheKey: (_, path) => createHash("sha256").update(stubOf(path)).digest("hex").slice(0, 32),
};
