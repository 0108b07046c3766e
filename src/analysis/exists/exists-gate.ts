import type { Expr } from "../../syntax/ast.ts";
import { contains, operandsOf } from "../../syntax/walk.ts";
import { areSiblings, isOwnKey, pointsAt } from "../joins/foreign-keys.ts";
import { isBare, valueEquality } from "../predicates/links.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { isSelfComparison } from "../predicates/self-comparison.ts";
import { certainColumn, conjunctsIn, readsColumn, readsOf, valueName, type Column } from "../scopes/reads.ts";
import { labelOf, tableOf, type Block, type ExistsUse, type Item, type Scopes } from "../scopes/scope.ts";

/** Who made a row says nothing of what the row is about. */
const AUDIT_COLUMN = /_?by(_?id)?$/;
const CALLER = /^(auth\.|current_user|session_user|current_setting|current_role|user\()|(user|uid|jwt|claim)\w*\(/;

function columnsOf(item: Item): Column[] {
  return tableOf(item)?.columns.map(({ name }) => ({ item, name })) ?? [];
}

/** The tables behind an item: itself, or those that a derived table reads. */
function tablesBehind(item: Item): readonly Item[] {
  return item.source.kind === "query" ? [item, ...item.source.relation.blocks.flatMap(({ items }) => items)] : [item];
}

/** The block's conjuncts, without those that say nothing. */
function constraintsOf(block: Block, scopes: Scopes): Expr[] {
  return conjunctsIn(block).filter((expr) => !isSelfComparison(expr, scopes));
}

/** Whether some condition on a column holds for every row that its block gives. */
export function isConstrained({ item, name }: Column, scopes: Scopes): boolean {
  const constrains = (expr: Expr): boolean => {
    if (expr.kind === "and") return expr.operands.some(constrains);
    if (expr.kind === "or")
      return expr.operands.every(constrains) || expr.operands.some((branch) => !isBare(branch) && constrains(branch));
    const reads = readsOf(expr, scopes);
    const mayBeIt =
      reads.some(({ kind }) => kind === "unknown") &&
      !reads.some((read) => read.kind === "column" && read.items.includes(item));
    return mayBeIt || (readsColumn(expr, item, name, scopes) && !isSelfComparison(expr, scopes));
  };
  return item.block.conditions.some(({ expr }) => constrains(expr));
}

/** Whether a condition tests a column against a value, and not only columns against each other. */
function isFilter(expr: Expr, scopes: Scopes): boolean {
  const columns = readsOf(expr, scopes).filter(({ kind }) => kind === "column").length;
  const hasValue = contains(
    expr,
    (part) =>
      (part.kind === "comparison" || part.kind === "in") &&
      operandsOf(part).some((side) => valueName(side, scopes) !== undefined),
  );
  return (
    columns === 1 ||
    (columns > 1 && hasValue) ||
    (expr.kind === "or" && expr.operands.some((branch) => isFilter(branch, scopes)))
  );
}

/** `p.document_id = id`, where `id` is p's own, leaves both columns free. It is what a hidden outer column becomes. */
function equatesOwnColumns(expr: Expr, scopes: Scopes): boolean {
  if (expr.kind !== "comparison" || expr.operator !== "=") return false;
  const item = certainColumn(expr.left, scopes)?.item;
  return !!item && item === certainColumn(expr.right, scopes)?.item;
}

function couldPointAt(column: Column, outer: Item, isCaller: boolean): boolean {
  if (AUDIT_COLUMN.test(column.name)) return false;
  if (pointsAt(column, outer)) return true;
  const others = columnsOf(outer).filter(({ name }) => !AUDIT_COLUMN.test(name));
  if (!isOwnKey(column)) return others.some((other) => areSiblings(column, other));
  // The caller's own row is found by the caller, whatever else may point at its table.
  return (
    !isCaller &&
    (labelOf(outer).toLowerCase() === labelOf(column.item).toLowerCase() ||
      others.some((other) => pointsAt(other, column.item) || areSiblings(column, other)))
  );
}

/** A gate asks about the caller or the system, as in "is the caller an admin", and rightly ignores the outer row. */
export function isGate(block: Block, outer: readonly Item[], scopes: Scopes, rows: RowCounts): boolean {
  const { isPinned } = rows.pins(block);
  const constraints = constraintsOf(block, scopes);
  const isFiltered = constraints.some((expr) => isFilter(expr, scopes));
  const isAnyPinned = block.items.some(isPinned);
  const outerTables = outer.flatMap(tablesBehind);
  return block.items.every((item) => {
    if (isPinned(item)) return true;
    if (item.source.kind === "function") return true;
    if (!tableOf(item)?.isComplete) return isAnyPinned;
    const isCaller = constraints.some(
      (expr) => CALLER.test(valueEquality(expr, scopes)?.value ?? "") && readsColumn(expr, item, undefined, scopes),
    );
    const free = columnsOf(item).filter(
      (column) =>
        !constraints.some((expr) => readsColumn(expr, item, column.name, scopes) && !equatesOwnColumns(expr, scopes)),
    );
    return isFiltered && !free.some((column) => outerTables.some((each) => couldPointAt(column, each, isCaller)));
  });
}

/**
 * Two idioms ask whether a whole result is empty: "fall back if that CTE gave nothing", and "seed this table if it
 * has no rows".
 */
export function isIdiom({ relation, scope }: ExistsUse, scopes: Scopes, rows: RowCounts): boolean {
  const [block] = relation.branches;
  const [item] = block?.items ?? [];
  if (!block || !item || block.items.length > 1 || relation.branches.length > 1) return false;
  const { source } = item;
  if (
    source.kind === "query" &&
    ((source.relation.query.kind !== "select" && source.relation.query.kind !== "set") || rows.hasOneRow(item))
  )
    return true;
  if (block.conditions.length > 0) return false;
  if (source.kind === "query" && item.node.kind === "table") {
    const isReadElsewhere = scopes.root.blocks.some(
      (other) =>
        other !== block &&
        other.items.some((each) => each.source.kind === "query" && each.source.relation === source.relation),
    );
    return (
      isReadElsewhere &&
      !scope.items.some((each) => each.source.kind === "query" && each.source.relation === source.relation)
    );
  }
  const { query } = scopes.root;
  return query.kind === "insert" && source.kind === "table" && query.target.name.key === source.name.name;
}
