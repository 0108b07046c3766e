import { enforcedConstraintsOf } from "../../catalog/table.ts";
import type { Call, Expr } from "../../syntax/ast.ts";
import { byPosition, isAggregate, isNullTest } from "../../syntax/shape.ts";
import { conjunctsOf, contains, partsWhere, withoutCasts } from "../../syntax/walk.ts";
import { heldAtOneValue, type Bound } from "../predicates/bindings.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { certainColumn, conjunctsIn, mayHaveAnyCondition, readsColumn, readsOf, readsOfItem } from "../scopes/reads.ts";
import { tableOf, type Block, type Item, type Scopes } from "../scopes/scope.ts";

/** An aggregate over an item's rows, each of which the join with `by` repeats. */
interface FanOut {
  readonly call: Call;
  readonly item: Item;
  readonly by: Item;
}

/** The expressions that may hold aggregates. */
function resultsOf({ node }: Block): Expr[] {
  if (node.kind !== "select") return [];
  return [...node.outputs.map(({ expr }) => expr), ...(node.having ? [node.having] : []), ...node.orderBy];
}

export function aggregatesOf(block: Block): Call[] {
  return partsWhere(resultsOf(block), isAggregate);
}

/** The tests of a count `n` that ask only whether there is any row. */
const PRESENCE_TESTS = new Set([
  ...["n = 0", "n <> 0", "n > 0", "n <= 0", "n >= 1", "n < 1"],
  ...["0 = n", "0 <> n", "0 < n", "0 >= n", "1 <= n", "1 > n"],
]);

function isCondition(expr: Expr): boolean {
  if (expr.kind === "opaque") return ["between", "like", "is null", "is"].includes(expr.operator);
  return ["comparison", "in", "and", "or", "not", "exists"].includes(expr.kind);
}

/** Whether a value is 0 or 1, so that its sum is a count. */
function isZeroOrOne(written: Expr): boolean {
  const expr = withoutCasts(written);
  if (expr.kind === "literal") return /^(0|1|null)$/.test(expr.value);
  if (expr.kind === "call") return /^i?if$/.test(expr.name) && expr.args.slice(1).every(isZeroOrOne);
  return expr.kind === "opaque" && expr.operator === "case" ? expr.operands.every(isZeroOrOne) : isCondition(expr);
}

/** Repeated rows cannot change whether a count is zero. */
export function onlyTestsPresence(count: Call, block: Block): boolean {
  const spelled = (side: Expr): string => {
    if (withoutCasts(side) === count) return "n";
    return side.kind === "literal" && side.type === "number" ? side.value : "";
  };
  const isTest = (part: Expr): boolean =>
    part.kind === "comparison" && PRESENCE_TESTS.has(`${spelled(part.left)} ${part.operator} ${spelled(part.right)}`);
  const isCount = count.name === "count" || (count.name === "sum" && count.args.every(isZeroOrOne));
  return isCount && resultsOf(block).some((expr) => contains(expr, isTest));
}

/** The items whose arrays are spread into rows to look `item` up. It is meant to count once for each element. */
function listersOf(item: Item, scopes: Scopes, rows: RowCounts): Item[] {
  const { block } = item;
  const looksUp = (list: Item): boolean =>
    conjunctsIn(block).some((expr) => [list, item].every((each) => readsColumn(expr, each, undefined, scopes)));
  return block.items
    .filter((list) => rows.isDeliberate(list) && !rows.hasOneRow(list) && looksUp(list))
    .flatMap((list) => readsOfItem(list, scopes))
    .flatMap((reference) => (reference.kind === "column" ? reference.items : []));
}

/** `count(CASE WHEN status.is_done THEN 1 END)` counts the rows of the first table, whichever table it tests. */
function talliedBy({ args }: Call, { items }: Block): Item[] {
  return args.every(isZeroOrOne) ? items.slice(0, 1) : [];
}

/** Whether the schema shows all the item's keys, so that a key that is not bound means many rows. */
export function hasKnownKeys(item: Item): boolean {
  const table = tableOf(item);
  return !!table?.isComplete && !table.isView && enforcedConstraintsOf(table).length > 0;
}

/** `LEFT JOIN t … WHERE t.id IS NULL` keeps only the rows with no match. */
export function isAntiJoined(item: Item, scopes: Scopes): boolean {
  const tests = item.block.conditions.flatMap(({ expr, join }) => (join ? [] : conjunctsOf(expr)));
  const isOptional = item.block.joins.some(({ node, right }) => node.type === "left" && right.includes(item));
  return (
    isOptional &&
    tests.some(
      (expr) => isNullTest(expr) && expr.operands.some((operand) => certainColumn(operand, scopes)?.item === item),
    )
  );
}

export function fanOuts(block: Block, scopes: Scopes, rows: RowCounts): FanOut[] {
  const { node } = block;
  if (node.kind !== "select" || block.items.length < 2 || mayHaveAnyCondition(block)) return [];
  const groupBy = node.groupBy.map((term) => byPosition(term, node));
  const grouped = (): Bound => heldAtOneValue(groupBy, scopes);
  const isUncertain = (item: Item): boolean => !hasKnownKeys(item) || isAntiJoined(item, scopes);
  return aggregatesOf(block).flatMap((call) => {
    if (!/^(sum|avg|count|total)$/.test(call.name) || call.distinct || onlyTestsPresence(call, block)) return [];
    const reads = [...call.args, ...call.extras].flatMap((expr) => readsOf(expr, scopes));
    const read = reads
      .flatMap((reference) => (reference.kind === "column" ? reference.items : []))
      .filter((item) => item.block === block);
    const [item] = read;
    if (!item || reads.some(({ kind }) => kind === "unknown") || !read.every(hasKnownKeys) || call.args.length === 0)
      return [];
    const given = [...read, ...read.flatMap((each) => listersOf(each, scopes, rows)), ...talliedBy(call, block)];
    const { isPinned } = rows.pins(block, (each) => given.includes(each) || isUncertain(each), grouped());
    const by = block.items.find((each) => !isPinned(each));
    // Where each group has one row of the item, its count is the count of the join's rows and its average is itself.
    const isPerGroup =
      call.name !== "sum" && call.name !== "total" && read.every(rows.pins(block, undefined, grouped()).isPinned);
    return by && !isPerGroup ? [{ call, item, by }] : [];
  });
}
