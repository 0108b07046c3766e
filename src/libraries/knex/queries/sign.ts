import { anyPattern } from "../../../source/patterns.ts";

const SIGNS = [
  /\bknex\b/,
  /\.(?:(?:or|and)?where\w*|(?:inner|left)Join|first|pluck|insert|del|table|into)[(<]/,
  /\.select[(<]|\.from\(\s*["'`]/,
  /\b(?:db|trx|tx)[(<]/,
  // Objection's `Task.query()` takes at most a transaction.
  /\.\$?query\([\w.]*\)|relatedQuery[(<]/,
];

/** What a file with one of Knex's queries shows. */
export const SIGN = anyPattern(SIGNS, "i");
