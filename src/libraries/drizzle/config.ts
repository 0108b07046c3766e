import { dialectNamed, textsAt, valueAt, type ToolConfig } from "../schema-tool.ts";

/** drizzle-kit's default file. One with a further suffix is for another environment, such as tests. */
export const drizzleConfig: ToolConfig = {
  file: /\/drizzle\.config\.([cm]?[jt]s|json)$/,
  pointers(config) {
    const dialect = dialectNamed(valueAt(config, "dialect"));
    return [
      { patterns: textsAt(config, "schema"), holds: "code", dialect, options: { casing: valueAt(config, "casing") } },
      { patterns: textsAt(config, "out"), holds: "sql", dialect },
    ];
  },
};
