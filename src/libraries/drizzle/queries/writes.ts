import type { Step } from "../../builders/chains.ts";
import { assignmentsOf, type Assignment } from "../../builders/query.ts";
import type { Argument } from "../../builders/reading.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import type { Expressions } from "./expressions.ts";
import { columnName, type Source } from "./sources.ts";

/** What `set` or `values` writes. Of a list of rows, it is the first. */
export function rowOf(given: Argument | undefined, target: Source, expressions: Expressions): Assignment[] {
  const { reading } = expressions;
  const fields = given?.isSpread ? [given] : reading.everyFieldOf(given);
  const [first] = fields;
  const isList = !!given && reading.evaluator.reduce(given.value).kind === "array";
  if (isList && first && !first.isSpread) return rowOf(first, target, expressions);
  const row = fields.map((field): Assignment => {
    const name = "key" in field && typeof field.key === "string" ? columnName(target, field.key, reading) : undefined;
    if (name === undefined) return { column: reading.anything(field) };
    const isChoice = reading.evaluator.reduce(field.value).kind === "choice";
    return {
      column: reading.name([name], field.node),
      value: isChoice ? reading.bound(field) : expressions.operand(field),
    };
  });
  // An array that looks empty is filled by code that is not seen.
  return isList && row.length === 0 ? [{ column: reading.anything(given) }] : row;
}

/** The clause for `onConflictDoNothing`, `onConflictDoUpdate` or `onDuplicateKeyUpdate`. */
export function conflictOf({ method, node, args: [config] }: Step, target: Source, expressions: Expressions): Sql {
  const { reading } = expressions;
  const option = (key: string): Argument | undefined => reading.option(config, key);
  const where = (given: Argument | undefined): Sql | undefined => {
    const condition = given?.isSpread ? undefined : expressions.condition(given);
    return condition && sql`WHERE ${condition}`;
  };
  const changes = (): Sql => {
    const row = rowOf(option("set"), target, expressions);
    return row.length > 0 || !config ? assignmentsOf(row) : reading.anything(config);
  };
  if (method === "onDuplicateKeyUpdate") return sql`${reading.text("ON DUPLICATE KEY UPDATE", node)} ${changes()}`;

  const key = option("target");
  const bare = expressions.qualifiedBy(() => undefined);
  const isList = !!key && reading.evaluator.reduce(key.value).kind === "array";
  const columns = key && (isList ? reading.everyFieldOf(key) : [key]).map((column) => bare.loosely(column));
  const head = [reading.text("ON CONFLICT", node), columns && sql`(${listOf(columns)})`];
  if (method === "onConflictDoNothing")
    return listOf([...head, columns && where(option("where")), reading.text("DO NOTHING", node)], " ");
  const action = sql`DO UPDATE SET ${changes()}`;
  return listOf([...head, where(option("targetWhere")), action, where(option("setWhere") ?? option("where"))], " ");
}
