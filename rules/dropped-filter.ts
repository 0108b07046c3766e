import type { Repair } from "../src/analysis/repairs.ts";
import type { Loss } from "../src/source/snippet.ts";
import { defineRule, type Problem } from "./rule.ts";

const WORDING: Readonly<Record<Loss, Problem>> = {
  unused: {
    message: "this condition is added to a new builder, which is thrown away",
    help: "keep the result, as in query = query.where(…)",
  },
  replaced: {
    message: "a later call replaces this condition, and does not add to it",
    help: "give both conditions in one call, or use a method that adds one",
  },
  replacing: {
    message: "this condition replaces one that the builder already has",
    help: "give both conditions in one call, or use a method that adds one",
  },
  loop: {
    message: "each round of the loop replaces this condition, so only the last one is kept",
    help: "collect the conditions and give them in one call, or use a method that adds one",
  },
  "&&": {
    message: "JavaScript's && gives only its right side, so this condition is lost",
    help: "join the conditions with the library's own AND",
  },
  "||": {
    message: "JavaScript's || gives only its left side, so this condition is lost",
    help: "join the conditions with the library's own OR",
  },
  key: {
    message: "the same key is given again, which overwrites this condition",
    help: "put both conditions in a list under the library's AND",
  },
  ignored: {
    message: "this method ignores the conditions that it is given",
    help: "use a method that takes conditions, and put the key among them",
  },
};

export default defineRule({
  id: "dropped-filter",
  summary: "A condition that is given to a query builder never reaches the database.",
  level: "warn",
  on: "lostCondition",
  check(condition, report) {
    const { cause, by, variable } = condition;
    const repair: Repair | undefined = variable && {
      title: `Assign the result to ${variable.name}`,
      insertions: [{ at: variable.start, side: "before", text: `${variable.name} = ` }],
    };
    report(condition, { ...WORDING[cause], related: by, repair });
  },
});
