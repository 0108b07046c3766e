import { enforcedConstraintsOf } from "../../catalog/table.ts";
import type { Call } from "../../syntax/ast.ts";
import { isAggregate } from "../../syntax/shape.ts";
import { conjunctsOf, partsWhere } from "../../syntax/walk.ts";
import { Bound } from "../predicates/bindings.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { certainColumn, mayHaveAnyCondition, readsOf } from "../scopes/reads.ts";
import { tableOf, type Block, type Item, type Scopes } from "../scopes/scope.ts";

/** An aggregate over an item's rows, each of which the join with `by` repeats. */
export interface FanOut {
  readonly call: Call;
  readonly item: Item;
  readonly by: Item;
}

export function aggregatesOf({ node }: Block): Call[] {
  return node.kind === "select"
    ? partsWhere(
        [...node.outputs.map(({ expr }) => expr), ...(node.having ? [node.having] : []), ...node.orderBy],
        isAggregate,
      )
    : [];
}

/** Whether the schema shows all the item's keys, so that a key that is not bound means many rows. */
export function hasKnownKeys(item: Item): boolean {
  const table = tableOf(item);
  return !!table?.isComplete && !table.isView && enforcedConstraintsOf(table).length > 0;
}

/** `LEFT JOIN t … WHERE t.id IS NULL` keeps only the rows with no match. */
function isAntiJoined(item: Item, scopes: Scopes): boolean {
  const tests = item.block.conditions.flatMap(({ expr, join }) => (join ? [] : conjunctsOf(expr)));
  const isOptional = item.block.joins.some(({ node, right }) => node.type === "left" && right.includes(item));
  return (
    isOptional &&
    tests.some(
      (expr) =>
        expr.kind === "opaque" &&
        expr.operator === "is null" &&
        expr.operands.some((operand) => certainColumn(operand, scopes)?.item === item),
    )
  );
}

export function fanOuts(block: Block, scopes: Scopes, rows: RowCounts): FanOut[] {
  const { node } = block;
  if (node.kind !== "select" || block.items.length < 2 || mayHaveAnyCondition(block)) return [];
  const grouped = (): Bound => {
    const bound = new Bound();
    for (const expr of node.groupBy) {
      const column = certainColumn(
        expr.kind === "literal" ? (node.outputs[Number(expr.value) - 1]?.expr ?? expr) : expr,
        scopes,
      );
      if (column) bound.set(column.item, column.name, { values: [expr], isMany: false });
    }
    return bound;
  };
  const isUncertain = (item: Item): boolean => !hasKnownKeys(item) || isAntiJoined(item, scopes);
  return aggregatesOf(block).flatMap((call) => {
    if (!/^(sum|avg|count|total)$/.test(call.name) || call.distinct) return [];
    const reads = [...call.args, ...call.extras].flatMap((expr) => readsOf(expr, scopes));
    const read = reads
      .flatMap((reference) => (reference.kind === "column" ? reference.items : []))
      .filter((item) => item.block === block);
    const [item] = read;
    if (!item || reads.some(({ kind }) => kind === "unknown") || !read.every(hasKnownKeys) || call.args.length === 0)
      return [];
    const { isPinned } = rows.pins(block, (each) => read.includes(each) || isUncertain(each), grouped());
    const by = block.items.find((each) => !isPinned(each));
    // Where each group has one row of the item, its count is the count of the join's rows and its average is itself.
    const isPerGroup =
      call.name !== "sum" && call.name !== "total" && read.every(rows.pins(block, undefined, grouped()).isPinned);
    return by && !isPerGroup ? [{ call, item, by }] : [];
  });
}
