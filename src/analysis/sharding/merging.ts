import type { Expr } from "../../syntax/ast.ts";
import { byPosition } from "../../syntax/shape.ts";
import { aggregatesOf } from "../joins/fan-out.ts";
import { columnIn } from "../scopes/reads.ts";
import type { Block, Relation, Scopes } from "../scopes/scope.ts";
import type { ShardedTable } from "./sharded-tables.ts";

/** A step that needs the rows of all shards at once, and a table that it reads on several. */
interface Merging {
  readonly step: "ORDER BY" | "LIMIT" | "DISTINCT" | "GROUP BY" | "an aggregate" | "UNION";
  readonly table: ShardedTable;
}

function stepOf(
  relation: Relation,
  isRoot: boolean,
  tables: readonly ShardedTable[],
  scopes: Scopes,
): Merging["step"] | undefined {
  const { query, branches } = relation;
  if (query.kind !== "select" && query.kind !== "set") return undefined;
  if (query.limit || query.offset) return "LIMIT";
  if (isRoot && query.orderBy.length > 0) return "ORDER BY";
  // Rows that agree on the shard key are on one shard, so grouping by it is done rightly by each shard alone.
  const hasKey = (exprs: readonly Expr[]): boolean =>
    exprs.some(({ kind }) => kind === "star") ||
    tables.some(({ sharding }) =>
      sharding.keys.some(
        ({ columns, group }) =>
          group !== undefined && columns.every((name) => exprs.some((expr) => columnIn(expr, scopes)?.name === name)),
      ),
    );
  for (const block of branches) {
    const { node } = block;
    if (node.kind !== "select") continue;
    const outputs = node.outputs.map(({ expr }) => expr);
    const groupBy = node.groupBy.map((term) => byPosition(term, node));
    if (aggregatesOf(block).length > 0 && !hasKey(groupBy)) return "an aggregate";
    if (groupBy.length > 0 && !hasKey(groupBy)) return "GROUP BY";
    if (node.distinct && !hasKey(node.distinctOn.length > 0 ? node.distinctOn : outputs)) return "DISTINCT";
    if (query.kind === "set" && query.operator === "union" && !hasKey(outputs)) return "UNION";
  }
  return undefined;
}

/** The first step of a query, or of what its FROM reads, that concatenating the shards' results would get wrong. */
export function findMerging(scopes: Scopes, sharded: readonly ShardedTable[]): Merging | undefined {
  const spread = sharded.filter(({ route }) => route?.shards !== "one");
  const seen = new Map<Relation, Set<Block>>();
  let found: Merging | undefined;
  const visit = (relation: Relation): Set<Block> => {
    const known = seen.get(relation);
    if (known) return known;
    const feeding = new Set(relation.branches);
    seen.set(relation, feeding);
    for (const { source, node } of relation.branches.flatMap(({ items }) => items)) {
      // A lateral subquery runs for one outer row at a time.
      if (source.kind === "query" && !(node.kind === "derived" && node.lateral))
        for (const block of visit(source.relation)) feeding.add(block);
    }
    const tables = spread.filter(({ item }) => feeding.has(item.block));
    const step = tables[0] && stepOf(relation, relation === scopes.root, tables, scopes);
    if (step && tables[0]) found ??= { step, table: tables[0] };
    return feeding;
  };
  visit(scopes.root);
  return found;
}
