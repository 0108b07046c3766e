import type { Step } from "../../builders/chains.ts";
import { Conditions } from "../../builders/query.ts";
import type { Argument } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import { addCondition, groupOf } from "./conditions.ts";
import { JOIN } from "./methods.ts";
import { stepsOfCallback } from "./steps.ts";
import type { Terms } from "./terms.ts";

export interface Join {
  readonly sql: Sql;
  /** Its parts, for a DELETE, which lists the table under USING. A raw join has none. */
  readonly table?: Sql;
  readonly on?: Sql | undefined;
}

function usingOf(callback: Argument, terms: Terms): Sql | undefined {
  const using = stepsOfCallback(callback, terms)?.steps.find(({ method }) => method === "using");
  return using && sql`USING (${listOf(terms.names(using.args))})`;
}

function onOf(args: readonly Argument[], terms: Terms): Sql | undefined {
  if (args[0] && terms.shapeOf(args[0]) === "callback") return groupOf(args[0], "on", terms);
  const on = new Conditions();
  addCondition(on, { clause: "on", joiner: "AND", isNegated: false, kind: "", args }, terms);
  return on.sql;
}

export function joinOf({ method, node, args: [first, ...rest] }: Step, table: Sql, terms: Terms): Join {
  const side = JOIN.exec(method)?.[1] ?? (method === "outerJoin" ? "full" : "inner");
  const on = onOf(rest, terms);
  const using = !on && rest[0] ? usingOf(rest[0], terms) : undefined;
  // MySQL lets a CROSS JOIN have conditions, and it is then an inner one.
  const keyword = side === "inner" || (side === "cross" && on) ? "JOIN" : `${side.toUpperCase()} JOIN`;
  const head = terms.reading.text(keyword, first?.node ?? node);
  return { sql: listOf([head, table, on ? sql`ON ${on}` : using], " "), table, on };
}
