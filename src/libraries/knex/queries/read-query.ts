import type { Call } from "../../../typescript/values/value.ts";
import { historyOf, type Chain } from "../../builders/chains.ts";
import type { BuilderReader, Ending } from "../../builders/reader.ts";
import type { Argument, Reading } from "../../builders/reading.ts";
import type { Sql } from "../../builders/sql.ts";
import { draftOfModel } from "../objection/steps.ts";
import { apply } from "./clauses.ts";
import { Draft } from "./draft.ts";
import { ENDS, IN_PLACE } from "./methods.ts";
import { isQuery, startOf, starts } from "./starts.ts";
import { stepsOfCallback, withModifiers } from "./steps.ts";
import { Terms, type Subquery } from "./terms.ts";

function draftOf({ steps, isOpen }: Chain, place: Argument, terms: Terms, tableAt?: number): Draft {
  const draft = new Draft(steps, terms);
  const table = tableAt === undefined ? undefined : steps[0]?.args[tableAt];
  draft.table = table && draft.tableOf(table);
  const known = steps.slice(tableAt === undefined ? 0 : 1).map((step) => apply(step, draft));
  if (isOpen || known.includes(false)) draft.query.open = terms.reading.anything(place);
  return draft;
}

function draftOfBuilder(builder: Argument, ending: Ending, terms: Terms): Draft | undefined {
  const { reading } = terms;
  const isStart = (call: Call): boolean => startOf(call, reading)?.call === call;
  const history = withModifiers(historyOf(builder.value, reading, { ...IN_PLACE, isStart }), terms);
  const [first] = history.steps;
  const start = first && startOf(first.call, reading);
  // The way to the start may be lost in one world, and the first step is then a later one.
  if (start?.call !== first?.call) reading.cannotRead("the making of its builder is not seen");
  if (!start) return undefined;
  terms.mapsNames ||= !!start.client.mapsNames;
  // `const tasks = () => knex("tasks")` is there to be built on.
  const isBase = ending === "returned" && history.steps.length === 1;
  const isOpen = history.isOpen || !!start.client.isScoped || ending === "handed on" || isBase;
  const chain = { ...history, isOpen };
  const place = { value: start.call, node: first.node };
  if (!start.model) return draftOf(chain, place, terms, start.tableAt);
  return draftOfModel(start.model, chain, place, terms) ?? new Draft([], terms);
}

/** A query that is only a union has no SELECT of its own, and so no first UNION. */
function sqlOf(draft: Draft): Sql | undefined {
  const { query, table } = draft;
  if (table || query.outputs.length > 0) return draft.sql;
  const [first] = query.compounds;
  if (!first) return undefined;
  query.compounds[0] = first.slice(1);
  query.open = undefined;
  return draft.sql;
}

function readSubquery(argument: Argument, terms: Terms): Subquery | undefined {
  const history = terms.shapeOf(argument) === "callback" ? stepsOfCallback(argument, terms) : undefined;
  const draft = history ? draftOf(history, argument, terms) : draftOfBuilder(argument, "run", terms);
  const sql = draft && sqlOf(draft);
  return sql && { sql, alias: draft.alias };
}

function read(builder: Argument, ending: Ending, reading: Reading): Sql | undefined {
  const draft = draftOfBuilder(builder, ending, new Terms(reading, readSubquery));
  return draft && (sqlOf(draft) ?? reading.cannotRead("its table is not known"));
}

export const reader: BuilderReader = { ends: ENDS, isQuery, starts, read };
