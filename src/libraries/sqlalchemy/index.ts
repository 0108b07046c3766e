import type { Library } from "../library.ts";

/** An engine may add its own name. pytest puts the place of the call after it, and other formats the level. */
const LOGGER = /sqlalchemy\.engine\.(?:base\.)?(?:Option)?Engine[\w.-]*/.source;
const MARK = String.raw`${LOGGER}(?::\w+\.py:\d+|\])?(?:[ :|-]+\[?INFO\]?)?(?: +[|-](?= ))?(?:: ?| |$)`;

export const sqlalchemy: Library = {
  name: "SQLAlchemy",
  docs: "https://docs.sqlalchemy.org/en/20/core/engines.html#configuring-logging",
  logger: {
    howToEnable: "create_engine(url, echo=True)",
    mark: new RegExp(MARK),
    suffix: /(?<=^BEGIN) \(implicit|(?<=^(?:COMMIT|ROLLBACK)) using DBAPI /g,
    // The values. Since 1.4 a note on the cache, in square brackets, comes before them.
    sequel: new RegExp(String.raw`${MARK}(?:[[{]|\((?!\(*\s*(?:SELECT|select|WITH|with)\b|$))`),
    omission: /\.\.\. \d+ characters truncated \.\.\./,
    unescape: (sql) => sql.replaceAll("%%", "%"),
  },
};
