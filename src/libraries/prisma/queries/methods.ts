import { alternatives, oneOf } from "../../../source/patterns.ts";

const NAMES = `find(?:Unique|First)(?:OrThrow)? findMany count aggregate groupBy
  (?:create|update)(?:Many(?:AndReturn)?)? delete(?:Many)? upsert`;

/** The methods of a model. */
export const METHODS = oneOf(NAMES);
export const CALL_OF_METHOD = new RegExp(String.raw`\.\w+\s*\.(?:${alternatives(NAMES)})[(<]`);
