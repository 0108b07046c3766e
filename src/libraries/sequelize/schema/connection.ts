import type { Value } from "../../../typescript/values/value.ts";
import type { Given } from "../../definitions/given.ts";

/** The `new Sequelize(…)` that a value is. Of two that differ by a condition, it takes the first. */
export function connectionOf(given: Given | undefined): Value | undefined {
  const value = given?.value;
  if (value?.kind === "choice") return connectionOf(given?.with(value.yes)) ?? connectionOf(given?.with(value.no));
  return value?.kind === "call" && value.isNew ? value : undefined;
}

/** A connection's options come last: alone, after a URL, or after a database, user and password. */
export function optionsOf(connection: Given): Given {
  const count = connection.value?.kind === "call" ? connection.value.args.length : 0;
  const last = connection.argument(Math.max(count - 1, 0));
  const mayBeText = count === 3 || (count === 1 && !/config|options|settings/i.test(last.code));
  return last.isObject || !mayBeText ? last : connection.with(undefined);
}
