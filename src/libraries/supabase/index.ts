import type { Library } from "../library.ts";
import { textsAt } from "../schema-tool.ts";

export const supabase: Library = {
  name: "Supabase",
  docs: "https://supabase.com/docs/reference/javascript",
  packages: ["@supabase/supabase-js"],
  dialect: "postgresql",
  schema: {
    configs: [
      {
        file: /\/supabase\/config\.toml$/,
        pointers: (config) =>
          [["migrations"], textsAt(config, "db", "migrations", "schema_paths")].map((patterns) => ({
            patterns,
            holds: "sql",
            dialect: "postgresql",
          })),
      },
    ],
  },
};
