import { isUndefined, member } from "../../../typescript/values/value.ts";
import type { Assignment } from "../../builders/query.ts";
import type { Argument, Field, Reading } from "../../builders/reading.ts";
import { assignmentsIn } from "../../builders/rows.ts";
import type { Sql } from "../../builders/sql.ts";
import type { Rows } from "./rows.ts";

/** The string that a function returns is SQL. */
function valueOf(field: Field, reading: Reading): Sql {
  const result = reading.evaluator.invocationOf(field.value)?.result;
  return result ? reading.raw({ value: result, node: field.node }, "raw") : reading.bound(field);
}

function assignmentsAt(path: string, field: Field, rows: Rows, reading: Reading): Assignment[] | undefined {
  if (isUndefined(reading.evaluator.reduce(field.value))) return [];
  const column = rows.fieldAt(path);
  if (column !== undefined) return [{ column: reading.name([column], field.node), value: valueOf(field, reading) }];
  if (rows.isEmbedded(path)) return rowOf(rows, field, reading, `${path}.`);
  const relation = rows.relationAt(path);
  if (!relation) return undefined;
  return [...rows.heldBy(relation)].map(([key, name]) =>
    reading.assignment(name, { ...field, value: member(field.value, key, field.value) }),
  );
}

export function rowOf(rows: Rows, given: Argument, reading: Reading, prefix = ""): Assignment[] {
  const row = assignmentsIn(given, reading, (key, field) => assignmentsAt(prefix + key, field, rows, reading));
  // A property and its relation may both name one column.
  const byColumn = new Map<unknown, Assignment>();
  for (const each of row) byColumn.set(each.column[0]?.kind === "text" ? each.column[0].text : each, each);
  return [...byColumn.values()];
}
