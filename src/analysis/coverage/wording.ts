import { labelOf, qualified, spelled, type Item } from "../scopes/scope.ts";
import type { Shortfall } from "./shortfall.ts";

/** What is wrong, and what to do, given the table, its key and the filter that it lacks. */
const WORDING: Readonly<Record<Shortfall["cause"], (table: string, key: string, filter: string) => [string, string]>> =
  {
    absent: (table, key, filter) => [`${table} is not filtered by ${key}`, `add ${filter}`],
    "not-inserted": (table, key) => [`the INSERT into ${table} leaves out ${key}`, `add ${key} to the column list`],
    default: (table, key) => [`the INSERT into ${table} gives DEFAULT for ${key}`, `give ${key} a value`],
    or: (table, key, filter) => [
      `an OR escapes the filter on ${table}.${key}`,
      `put brackets around the OR, or add ${filter} to every branch`,
    ],
    "outer-join": (table, key) => [
      `${table}.${key} is filtered only in an outer join's ON, which keeps all its rows`,
      "move the filter to WHERE",
    ],
    range: (table, key, filter) => [
      `${table}.${key} is filtered only by a range or pattern`,
      `use ${filter} or a list`,
    ],
    negation: (table, key, filter) => [`${table}.${key} is filtered only by a negation`, `use ${filter} or a list`],
    function: (table, key, filter) => [
      `${table}.${key} is wrapped in a function or cast`,
      `compare the bare column: ${filter}`,
    ],
    "uncovered-value": (table, key, filter) => [
      `${table}.${key} equals only something that is not filtered itself`,
      `add ${filter}`,
    ],
    blocked: (table, key, filter) => [
      `a LIMIT, window or aggregate keeps the outer filter on ${key} from reaching ${table}`,
      `add ${filter} inside the subquery`,
    ],
  };

export function wordsFor(item: Item, { cause, columns }: Shortfall): { fault: string; help: string } {
  const [fault, help] = WORDING[cause](
    labelOf(item),
    columns.map((column) => spelled(item, column)).join(" and "),
    columns.map((column) => `${qualified(item, column)} = …`).join(" AND "),
  );
  return { fault, help };
}
