import { columnOf } from "../../catalog/table.ts";
import { memo } from "../../source/memo.ts";
import type { Expr, Name, Output } from "../../syntax/ast.ts";
import { outputName } from "../../syntax/shape.ts";
import type { Block, Item, QuerySource, Reference } from "./scope.ts";

export type Presence = "yes" | "maybe" | "no";

/** What a block gives in one of its columns: an expression, or a column that a star passes through. */
export type Origin = { readonly expr: Expr } | { readonly item: Item; readonly column: string };

export function starItems(block: Block, qualifier: readonly Name[]): readonly Item[] {
  const last = qualifier.at(-1);
  return last ? block.items.filter(({ name }) => name?.exact === last.exact) : block.items;
}

function outputsOfBlock({ node }: Block): readonly Output[] {
  return node.kind === "values" ? (node.rows[0] ?? []).map((expr) => ({ expr, alias: undefined })) : node.outputs;
}

function best(presences: readonly Presence[]): Presence {
  if (presences.includes("yes")) return "yes";
  return presences.includes("maybe") ? "maybe" : "no";
}

// A chain of CTEs that each select `*` from the two before would otherwise take exponential time.
const known = new WeakMap<Block, Map<string, Presence>>();

function gives(block: Block, column: string, renamed: number): Presence {
  const presenceIn = (output: Output, index: number): Presence => {
    const { expr } = output;
    if (expr.kind === "star")
      return block.isOpen ? "maybe" : best(starItems(block, expr.qualifier).map((item) => hasColumn(item, column)));
    if (index < renamed) return "no";
    const name = outputName(output);
    if (!name || name.dynamic) return "maybe";
    return name.key === column ? "yes" : "no";
  };
  const answers = memo(known, block, () => new Map<string, Presence>());
  return memo(answers, `${renamed} ${column}`, () => best(outputsOfBlock(block).map(presenceIn)));
}

export function hasColumn({ source, node }: Item, column: string): Presence {
  if (node.columnAliases.some(({ key }) => key === column)) return "yes";
  switch (source.kind) {
    case "function":
      return "maybe";
    case "query": {
      const [first] = source.relation.branches;
      if (source.columnNames.some(({ key }) => key === column)) return "yes";
      return !first || source.columnNames.some(({ dynamic }) => dynamic)
        ? "maybe"
        : gives(first, column, source.columnNames.length);
    }
    case "table": {
      const { table, sharding } = source;
      const isListed =
        !!sharding &&
        (sharding.keys.some(({ columns }) => columns.includes(column)) || !!sharding.columns?.includes(column));
      if (isListed || (table && columnOf(table, column))) return "yes";
      return table?.isComplete ? "no" : "maybe";
    }
  }
}

/** Whether the schema shows that none of the items has the column, and so is stale or another database's. */
export function isLackedBySchema(reference: Reference): boolean {
  if (reference.kind !== "column") return false;
  const { items, name } = reference;
  return items.every((item) => !!name && hasColumn(item, name) === "no");
}

export function throughStars(block: Block, column: string): Origin[] {
  const items = outputsOfBlock(block).flatMap(({ expr }) =>
    expr.kind === "star" ? starItems(block, expr.qualifier) : [],
  );
  return items.filter((item) => hasColumn(item, column) !== "no").map((item) => ({ item, column }));
}

/** What a branch gives at a position, or under a name where a star hides the positions. */
export function originsAt(block: Block, position: number, column: string | undefined): Origin[] {
  const outputs = outputsOfBlock(block);
  const output = outputs.slice(0, position + 1).some(({ expr }) => expr.kind === "star")
    ? undefined
    : outputs[position];
  if (output) return [{ expr: output.expr }];
  if (column !== undefined) {
    const named = outputs.find((each) => outputName(each)?.key === column);
    return named ? [{ expr: named.expr }] : throughStars(block, column);
  }
  // `SELECT * FROM (SELECT x …) t` gives what the inner query gives.
  const [only] = block.items;
  const inner =
    block.items.length === 1 && only?.source.kind === "query" ? only.source.relation.branches[0] : undefined;
  const name = inner && outputsOfBlock(inner)[position];
  return only && name && outputName(name) ? [{ item: only, column: outputName(name)?.key ?? "" }] : [];
}

/** What one branch of a derived table or CTE gives in the named column. */
export function originsOf(source: QuerySource, branch: Block, column: string): Origin[] {
  const declared = source.columnNames.findIndex(({ key }) => key === column);
  const first = outputsOfBlock(source.relation.branches[0] ?? branch);
  const position = declared >= 0 ? declared : first.findIndex((output) => outputName(output)?.key === column);
  return originsAt(branch, position, column);
}
