import type { Assignment } from "./query.ts";
import type { Argument, Field, Reading } from "./reading.ts";

/** Whether it is a member of a list, and no property of an object. */
export function isListed({ key, isSpread, computed }: Field): boolean {
  return key === undefined && !isSpread && !computed;
}

/**
 * The columns that an object writes. Of a list of rows, the first stands for all. `assign` says what a property writes,
 * and gives undefined where that is not known.
 */
export function assignmentsIn(
  rows: Argument,
  reading: Reading,
  assign: (key: string, field: Field) => Assignment | Assignment[] | undefined,
): Assignment[] {
  const unknown = (given: Argument): Assignment => ({ column: reading.anything(given) });
  if (rows.isSpread) return [unknown(rows)];
  const fields = reading.everyFieldOf(rows);
  const [first] = fields;
  // A list that looks empty is filled by code that is not seen.
  if (!first) return reading.isList(rows) ? [unknown(rows)] : [];
  if (isListed(first)) return assignmentsIn(first, reading, assign);
  return fields.flatMap((field) => (field.key === undefined ? undefined : assign(field.key, field)) ?? unknown(field));
}
