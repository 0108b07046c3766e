import type { Platform } from "../platform.ts";
import { textsAt, valueAt } from "../schema-tool.ts";

/** What config.toml says of the Data API, as the options of the sources that it points to. */
export function apiOptionsIn(config: unknown): Record<string, string> | undefined {
  const schemas = textsAt(config, "api", "schemas");
  const isOff = valueAt(config, "api", "enabled") === false || (schemas.length > 0 && !schemas.includes("public"));
  if (isOff) return { api: "off" };
  return valueAt(config, "api", "auto_expose_new_tables") === false ? { api: "opt-in" } : undefined;
}

export const platform: Platform = {
  file: /\/supabase\/((migrations|schemas|sql)\/.+|[^/]+)$/,
  declarativeFile: /\/supabase\/schemas\//,
  usersTable: { schema: "auth", name: "users" },
  exposure: (options) => ({
    served: options?.api === "off" ? [] : ["public"],
    granted: options?.api === "opt-in" ? ["storage"] : ["public", "storage"],
  }),
};
