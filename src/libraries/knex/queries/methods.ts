import { anyPattern, oneOf } from "../../../source/patterns.ts";
import type { Mutability } from "../../builders/chains.ts";

/** A condition's method, in its parts: `or`, `Where`, `Not` and `In`. */
export const CONDITION = /^(or|and)?(where|having|on)(Not)?(\w*)$/i;
export const JOIN = /^(inner|left|right|full|cross)?(?:[oO]uter)?[jJ]oin$/;
export const AGGREGATE = /^(count|min|max|sum|avg)(Distinct)?$/;
const RUNNERS = "then catch finally stream pipe asCallback";
export const ENDS = oneOf(RUNNERS);
/** They name the table. */
export const TABLE = oneOf("table from into");

/** They change nothing that a rule reads. */
export const IDLE = oneOf(
  "transacting connection timeout debug options queryContext comment hintComment returning queryBuilder",
  "forUpdate forShare forNoKeyUpdate forKeyShare skipLocked noWait clone",
  RUNNERS,
);

const BUILDING = oneOf(
  "table from fromRaw into withSchema as select columns? distinct distinctOn first pluck modify joinRaw using updateFrom",
  "insert upsert update increment decrement del delete truncate onConflict merge ignore limit offset",
  "(group|order)By(Raw)? union unionAll intersect except with(Recursive|Materialized|NotMaterialized)? clear\\w*",
  "(or|and)(Where|Having)\\w* (where|having)\\w*",
);

export function isMethod(name: string): boolean {
  return [BUILDING, JOIN, AGGREGATE, IDLE].some((names) => names.test(name));
}

/** Other libraries with a `from` or a `table` have none of these. */
export const TELLING = oneOf("(or|and)Where\\w* where\\w* \\w+Join first pluck del into table");
/** After these there is no builder. */
export const OUTPUTS = oneOf("toSQL toQuery toString columnInfo", RUNNERS);

export const IN_PLACE: Mutability = {
  leaves: anyPattern([OUTPUTS, /^clone$/]),
  copies: /^clone$/,
};
