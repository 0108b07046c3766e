import { member } from "../../../typescript/values/value.ts";
import type { Assignment } from "../../builders/query.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import type { Sql } from "../../builders/sql.ts";
import type { Rows } from "./rows.ts";

/** The string that a function returns is SQL. */
function valueOf(field: Field, reading: Reading): Sql {
  const result = reading.evaluator.invocationOf(field.value)?.result;
  return result ? reading.raw({ value: result, node: field.node }, "raw") : reading.bound(field);
}

function assignmentsAt(rows: Rows, field: Field, prefix: string, reading: Reading): Assignment[] {
  const unknown = [{ column: reading.anything(field) }];
  if (field.key === undefined) return unknown;
  const known = reading.evaluator.reduce(field.value);
  if (known.kind === "constant" && known.value === undefined) return [];
  const path = prefix + field.key;
  const column = rows.fieldAt(path);
  if (column !== undefined) return [{ column: reading.name([column], field.node), value: valueOf(field, reading) }];
  if (rows.isEmbedded(path)) return rowOf(rows, field, reading, `${path}.`);
  const relation = rows.relationAt(path);
  if (!relation) return unknown;
  return [...rows.heldBy(relation)].map(([key, name]) => ({
    column: reading.name([name], field.node),
    value: reading.bound({ ...field, value: member(field.value, key, field.value) }),
  }));
}

/** The columns that an object writes. Of a list, they are those of its first row. */
export function rowOf(rows: Rows, given: Argument, reading: Reading, prefix = ""): Assignment[] {
  const fields = given.isSpread ? [given] : reading.everyFieldOf(given);
  const [first] = fields;
  const isRow = (field: Field): boolean => field.key === undefined && !field.isSpread && !field.computed;
  if (first && isRow(first)) return rowOf(rows, first, reading, prefix);
  // A property and its relation may both name one column.
  const byColumn = new Map<unknown, Assignment>();
  for (const each of fields.flatMap((field) => assignmentsAt(rows, field, prefix, reading)))
    byColumn.set(each.column[0]?.kind === "text" ? each.column[0].text : each, each);
  return [...byColumn.values()];
}
