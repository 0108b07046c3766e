import type { Facts } from "../analysis/facts.ts";
import { columnIn, mayHaveAnyCondition } from "../analysis/scopes/reads.ts";
import { tableOf } from "../analysis/scopes/scope.ts";
import { columnOf, type Table } from "../catalog/table.ts";
import type { Comparison, Expr, In } from "../syntax/ast.ts";
import { partsWhere, withoutCasts } from "../syntax/walk.ts";
import { eachStatement, factsOf, sourceOf, type Subject } from "./statements.ts";

/** The tables that one query uses, each with those of its columns that the query equates with a value. */
export type Filters = ReadonlyMap<Table, ReadonlySet<string>>;

function isEquality(expr: Expr): expr is Comparison | In {
  return expr.kind === "in" || (expr.kind === "comparison" && expr.operator === "=");
}

function filtersOf({ tables, blocks, scopes }: Facts): Filters {
  const filters = new Map(tables.flatMap(({ source: { table } }) => (table ? [[table, new Set<string>()]] : [])));
  const conditions = blocks.flatMap((block) => block.conditions.map(({ expr }) => expr));
  for (const equality of partsWhere(conditions, isEquality)) {
    const sides = equality.kind === "in" ? [equality.left] : [equality.left, equality.right];
    const [column, other] = sides.flatMap((side) => columnIn(withoutCasts(side), scopes) ?? []);
    if (!column?.name || other) continue;
    for (const table of column.items.map(tableOf))
      if (table && columnOf(table, column.name)) filters.get(table)?.add(column.name);
  }
  return filters;
}

/** What each query of a file filters on. An INSERT is left out, and so is a query with an unknown condition. */
export async function filtersIn(subject: Subject): Promise<Filters[]> {
  const found: Filters[] = [];
  for (const snippet of (await sourceOf(subject)).snippets)
    await eachStatement({ ...snippet, variants: snippet.variants.slice(0, 1) }, subject, (located) => {
      const { statement } = located;
      if (statement.kind !== "query" || statement.query.kind === "insert") return;
      const facts = factsOf(statement, located);
      if (!facts.blocks.some(mayHaveAnyCondition)) found.push(filtersOf(facts));
    });
  return found.filter(({ size }) => size > 0);
}
