import { alternatives, oneOf } from "../../../source/patterns.ts";

/** A repository's methods that no array, map or service is likely to have. */
const OWN = alternatives(`find(?:One|AndCount)?By findOne(?:By)?OrFail findAndCount findOneById findByIds
  (?:count|exists)By softDelete softRemove (?:update|delete)All`);
const COMMON = alternatives(`find findOne count exists? sum average minimum maximum
  insert upsert update delete restore increment decrement save remove recover`);

export const OWN_METHODS = oneOf(OWN);
/** The methods of a repository, a manager or an active record that are all of a query. */
export const METHODS = oneOf(OWN, COMMON);
/** The methods that run a query builder, or give its whole statement to be run. */
export const RUNS = oneOf(`get(Raw)?(One|Many) getOneOrFail getManyAndCount getRawAndEntities getQueryAndParameters
  getCount getExists execute stream`);

const SIGNS = [
  String.raw`createQueryBuilder|QueryBuilder<|Repository\b|\bBaseEntity\b|\.(?:${OWN})\(`,
  // A manager is given an entity, and an active record is one.
  String.raw`\.(?:${COMMON})(?:<\w+>)?\(\s*[A-Z]\w*\s*[,)]`,
  String.raw`(?:\b[A-Z]\w*|[mM]anager|[rR]epo)\s*\.(?:${COMMON})[(<]`,
];
export const SIGN = new RegExp(SIGNS.join("|"));
