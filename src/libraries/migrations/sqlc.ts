import type { Library } from "../library.ts";
import { dialectNamed, textsAt, valueAt, type Pointer } from "../schema-tool.ts";

/** Version 2 lists its schemas under `sql`, and version 1 under `packages`. */
function pointers(config: unknown): Pointer[] {
  return [valueAt(config, "sql") ?? valueAt(config, "packages")].flat().map((entry) => ({
    patterns: textsAt(entry, "schema"),
    holds: "sql",
    dialect: dialectNamed(valueAt(entry, "engine")),
  }));
}

export const sqlc: Library = {
  name: "sqlc",
  docs: "https://docs.sqlc.dev/en/latest/reference/config.html",
  schema: { configs: [{ file: /\/sqlc\.(ya?ml|json)$/, pointers }] },
};
