import { linkOf } from "../../../typescript/values/shapes.ts";
import type { Value } from "../../../typescript/values/value.ts";
import { callsBehind } from "../../builders/chains.ts";
import type { Argument } from "../../builders/reading.ts";
import { sql, type Sql } from "../../builders/sql.ts";
import type { Expressions } from "./expressions.ts";
import { sourceOf } from "./sources.ts";

const MAX_NESTING = 4;

/** Where a select has no join, Drizzle drops the qualifiers of the columns that stand directly in a selected fragment. */
function withoutQualifiers(fragment: Value, expressions: Expressions): Expressions {
  if (fragment.kind !== "tagged") return expressions;
  const direct = new Set(fragment.parts.map(({ value }) => expressions.reading.evaluator.reduce(value)));
  return expressions.qualifiedBy((column, { kind, name }) =>
    kind === "table" && direct.has(column) ? undefined : name,
  );
}

/** The select list for an object of fields. */
export function outputsOf(selection: Argument, expressions: Expressions, hasJoins: boolean, depth = 0): Sql[] {
  const { reading } = expressions;
  const { evaluator } = reading;
  return reading.everyFieldOf(selection).flatMap((field): Sql[] => {
    const value = evaluator.reduce(field.value);
    const source = sourceOf(value, reading);
    if (source?.kind === "subquery" && !field.isSpread) return [reading.anything(field)];
    if (source) return [reading.name([source.name, "*"], field.node)];
    if (value.kind === "constant") return [];
    if (value.kind === "object" && depth < MAX_NESTING) return outputsOf(field, expressions, hasJoins, depth + 1);
    const { root, calls } = callsBehind(value, evaluator);
    const output = (hasJoins ? expressions : withoutQualifiers(root, expressions)).loosely(field);
    const alias = evaluator.textOf(calls.map(linkOf).find(({ method }) => method === "as")?.args[0]);
    return [alias === undefined ? output : sql`${output} AS ${reading.name([alias], field.node)}`];
  });
}
