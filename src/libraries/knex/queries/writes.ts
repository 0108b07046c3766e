import { isUndefined } from "../../../typescript/values/value.ts";
import type { Step } from "../../builders/chains.ts";
import type { Assignment } from "../../builders/query.ts";
import type { Argument } from "../../builders/reading.ts";
import { assignmentsIn } from "../../builders/rows.ts";
import { listOf, sql } from "../../builders/sql.ts";
import type { Draft } from "./draft.ts";
import type { Terms } from "./terms.ts";

export type Effect = (draft: Draft, step: Step) => void;

/** An update leaves out what is undefined, as a deleted property is. */
function rowOf(data: Argument, terms: Terms, isUpdate = false): Assignment[] {
  return assignmentsIn(data, terms.reading, (key, field) =>
    isUpdate && isUndefined(field.value) ? [] : { column: terms.named(key, field.node), value: terms.value(field) },
  );
}

const insert: Effect = ({ query, terms }, { args: [data] }) => {
  query.verb = "insert";
  if (!data) return;
  if (/^(query|callback|raw)$/.test(terms.shapeOf(data))) query.source = terms.query(data);
  else query.row = rowOf(data, terms);
};

const update: Effect = ({ query, terms }, { args: [data, value] }) => {
  query.verb = "update";
  if (!data) return;
  const column = value && terms.textOf(data);
  query.row.push(
    ...(column ? [{ column: terms.named(column, data.node), value: terms.value(value) }] : rowOf(data, terms, true)),
  );
  if (query.row.length === 0) query.row.push({ column: terms.reading.anything(data) });
};

const count: Effect = ({ query, terms }, { method, node, args: [first, amount] }) => {
  query.verb = "update";
  if (!first) return;
  const column = terms.textOf(first);
  const by = amount ? terms.value(amount) : terms.reading.text("1", node);
  const row = column ? [{ column: terms.named(column, first.node), value: by }] : rowOf(first, terms);
  const sign = method === "increment" ? "+" : "-";
  query.row.push(...row.map(({ column, value }) => ({ column, value: value && sql`${column} ${sign} ${value}` })));
};

const onConflict: Effect = (draft, { node, args }) => {
  const { terms } = draft;
  const columns = listOf(terms.names(args));
  const target = columns.length === 0 || terms.shapeOf(args[0]) === "raw" ? columns : sql`(${columns})`;
  draft.target = listOf([terms.reading.text("ON CONFLICT", node), target], " ");
};

const merge: Effect = (draft, { args: [given] }) => {
  const { query, terms } = draft;
  const fromNewRow = ({ column, value }: Assignment): Assignment => ({
    column,
    value: value && sql`excluded.${column}`,
  });
  const listed = (each: Argument): Assignment => {
    const column = terms.knownName(each);
    return { column: column ?? terms.reading.anything(each), value: column };
  };
  draft.merge = () => {
    if (!given) return query.row.map(fromNewRow);
    if (terms.shapeOf(given) === "array") return terms.reading.everyFieldOf(given).map(listed).map(fromNewRow);
    return terms.textOf(given) ? [fromNewRow(listed(given))] : rowOf(given, terms);
  };
};

const remove: Effect = ({ query }) => (query.verb = "delete");
const addTables: Effect = ({ others, terms }, { args }) => others.push(...terms.names(args));

/** The methods that make a write of a query. */
export const WRITES: Readonly<Record<string, Effect>> = {
  insert,
  upsert: insert,
  update,
  increment: count,
  decrement: count,
  del: remove,
  delete: remove,
  truncate: (draft) => (draft.isTruncate = true),
  onConflict,
  merge,
  ignore: (draft) => (draft.merge = undefined),
  using: addTables,
  updateFrom: addTables,
};
