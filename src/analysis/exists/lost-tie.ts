import type { Expr } from "../../syntax/ast.ts";
import { conjunctsOf, withoutCasts } from "../../syntax/walk.ts";
import { wouldJoin } from "../joins/foreign-keys.ts";
import { columnsIn, hiddenColumns, isReadAsPath, type HiddenColumn } from "../scopes/hidden.ts";
import { certainColumn, conjunctsIn, readsColumn } from "../scopes/reads.ts";
import { tableOf, type Block, type Item, type Scopes } from "../scopes/scope.ts";

/** `p.document_id = id`, where `id` is p's own, leaves both columns free. It is what a hidden outer column becomes. */
export function equatesOwnColumns(expr: Expr, scopes: Scopes): boolean {
  if (expr.kind !== "comparison" || expr.operator !== "=") return false;
  const item = certainColumn(expr.left, scopes)?.item;
  return !!item && item === certainColumn(expr.right, scopes)?.item;
}

/** `c.task_id = 'tasks.id'` compares with a text, where the outer row's column was meant. */
export function quotesOuterColumn(expr: Expr, outer: readonly Item[]): boolean {
  if (expr.kind !== "comparison" || expr.operator !== "=" || expr.right.kind !== "literal") return false;
  const [, label, name = ""] = /^(\w+)\.(\w+)$/.exec(expr.right.value) ?? [];
  return outer.some(
    (item) => item.name?.text === label && !!tableOf(item)?.columns.some((column) => column.name === name),
  );
}

function areJoinedWithout(test: Expr, pair: readonly Item[], block: Block, scopes: Scopes): boolean {
  return conjunctsIn(block).some(
    (expr) => expr !== test && pair.every((item) => readsColumn(expr, item, undefined, scopes)),
  );
}

/** Whether a test makes sense only with the outer row's column in the hidden one's place. */
function wantsOuterColumn({ node, test, inner }: HiddenColumn, scopes: Scopes): boolean {
  if (isReadAsPath(node, test)) return true;
  // `used < quota` compares two columns of a row on purpose.
  if (test.kind !== "comparison" || test.operator !== "=") return false;
  const [own, opposite] = columnsIn(test.left).includes(node) ? [test.left, test.right] : [test.right, test.left];
  const other = certainColumn(opposite, scopes);
  const { block } = inner;
  if (other?.item.block !== block) return false;
  if (other.item === inner) return true;
  const isInOn = block.joins.some((join) => conjunctsOf(join.node.on).includes(test));
  const isJoin = withoutCasts(own) === node && wouldJoin({ item: inner, name: node.name.key }, other);
  return !isInOn && !isJoin && areJoinedWithout(test, [inner, other.item], block, scopes);
}

/** The hidden columns that were meant to tie a subquery to the outer row. */
export function lostTies(block: Block, scopes: Scopes): HiddenColumn[] {
  return hiddenColumns(block, scopes).filter((hidden) => wantsOuterColumn(hidden, scopes));
}
