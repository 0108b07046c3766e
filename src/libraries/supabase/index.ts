import type { Library } from "../library.ts";

export const supabase: Library = {
  name: "Supabase",
  docs: "https://supabase.com/docs/reference/javascript",
  packages: ["@supabase/supabase-js"],
  dialect: "postgresql",
};
