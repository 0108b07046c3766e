import { alternatives, oneOf } from "../../../source/patterns.ts";

const NAMES = `findAll findAndCountAll findOne findByPk findOrCreate findCreateFind findOrBuild count max min sum
  create bulkCreate upsert update destroy restore increment decrement`;

/** The static methods of a model that send a query. */
export const METHODS = oneOf(NAMES);
export const CALL_OF_METHOD = new RegExp(String.raw`(?<!\bMath)\.(?:${alternatives(NAMES)})[(<]`);
