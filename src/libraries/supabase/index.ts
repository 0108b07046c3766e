import type { Library } from "../library.ts";
import { textsAt } from "../schema-tool.ts";
import { apiOptionsIn, platform } from "./platform.ts";

export const supabase: Library = {
  name: "Supabase",
  docs: "https://supabase.com/docs/reference/javascript",
  packages: ["@supabase/supabase-js", "@supabase/ssr", "@supabase/auth-helpers-*", "@supabase/postgrest-js"],
  dialect: "postgresql",
  builders: {
    sign: /\.from[(<][^]{1,300}?\.(?:select|insert|upsert|update|delete)[(<]/,
    load: async () => (await import("./queries/reader.ts")).reader,
  },
  platform,
  schema: {
    configs: [
      {
        file: /\/supabase\/config\.toml$/,
        pointers: (config) =>
          [["migrations"], textsAt(config, "db", "migrations", "schema_paths")].map((patterns) => ({
            patterns,
            holds: "sql",
            dialect: "postgresql",
            options: apiOptionsIn(config),
          })),
      },
    ],
  },
};
