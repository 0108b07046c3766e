import type { Step } from "../../builders/chains.ts";
import { assignmentsOf, type Assignment } from "../../builders/query.ts";
import type { Argument } from "../../builders/reading.ts";
import { assignmentsIn } from "../../builders/rows.ts";
import { listOf, sql, type Sql } from "../../builders/sql.ts";
import type { Expressions } from "./expressions.ts";
import { columnName, type Source } from "./sources.ts";

/** What `set` or `values` writes. */
export function rowOf(given: Argument | undefined, target: Source, expressions: Expressions): Assignment[] {
  const { reading } = expressions;
  if (!given) return [];
  return assignmentsIn(given, reading, (key, field) => {
    const name = columnName(target, key, reading);
    if (name === undefined) return undefined;
    if (reading.evaluator.reduce(field.value).kind === "choice") return reading.assignment(name, field);
    return { column: reading.name([name], field.node), value: expressions.operand(field) };
  });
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
  const columns = key && reading.everyItemOf(key).map((column) => bare.loosely(column));
  const head = [reading.text("ON CONFLICT", node), columns && sql`(${listOf(columns)})`];
  if (method === "onConflictDoNothing")
    return listOf([...head, columns && where(option("where")), reading.text("DO NOTHING", node)], " ");
  const action = sql`DO UPDATE SET ${changes()}`;
  return listOf([...head, where(option("targetWhere")), action, where(option("setWhere") ?? option("where"))], " ");
}
