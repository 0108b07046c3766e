import type { Expr } from "../../syntax/ast.ts";
import { contains, operandsOf } from "../../syntax/walk.ts";
import { areSiblings, isOwnKey, pointsAt } from "../joins/foreign-keys.ts";
import { isBare } from "../predicates/links.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { isSelfComparison } from "../predicates/self-comparison.ts";
import { conjunctsIn, readsColumn, readsOf, valueName, type Column } from "../scopes/reads.ts";
import { labelOf, tableOf, type Block, type ExistsUse, type Item, type Scopes } from "../scopes/scope.ts";
import {
  asksForHighestRank,
  isAboutPeople,
  isCallersProfile,
  isOwnedByCaller,
  readsCaller,
  wordsOf,
} from "./caller.ts";
import { equatesOwnColumns } from "./lost-tie.ts";
import { isAnyParent, isCallersThing, linkingColumns } from "./parent-lookup.ts";

/** Named like a key, but two tables that both have it are not linked by it. */
const PERSONAL_DETAIL =
  /^(phone|mobile|contact|zip|post(al)?|country|license|api)_?(number|code|no|key)$|^(external|tax)_?id$/;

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

function couldPointAt(column: Column, outer: Item, isCaller: boolean): boolean {
  if (pointsAt(column, outer)) return true;
  if (isCaller && PERSONAL_DETAIL.test(column.name)) return false;
  const others = linkingColumns(outer);
  if (!isOwnKey(column)) return others.some((other) => areSiblings(column, other));
  // The caller's own row is found by the caller, whatever else may point at its table.
  return (
    !isCaller &&
    (labelOf(outer).toLowerCase() === labelOf(column.item).toLowerCase() ||
      others.some((other) => pointsAt(other, column.item) || areSiblings(column, other)))
  );
}

/** `team_members` has a `team_id`, though no schema may show it. The columns of `user_roles` lead only to the caller. */
export function impliedColumns(item: Item): Column[] {
  const owner = wordsOf(labelOf(item)).slice(0, -1).join("_");
  return tableOf(item)?.isComplete || !owner || isAboutPeople(owner) ? [] : [{ item, name: `${owner}_id` }];
}

/** Whether the schema or the names show a way from the block's tables to the outer row. */
export function mayReferToOuter(block: Block, outer: readonly Item[]): boolean {
  return block.items
    .flatMap((item) => [...linkingColumns(item), ...impliedColumns(item)])
    .some((column) => outer.flatMap(tablesBehind).some((each) => couldPointAt(column, each, false)));
}

/** The items that have more than one row, even for one caller. */
function unpinnedItems(block: Block, scopes: Scopes, rows: RowCounts): Item[] {
  const hasLostTie = constraintsOf(block, scopes).some((expr) => equatesOwnColumns(expr, scopes));
  const { isPinned } = rows.pins(block, (item) => !hasLostTie && isCallersProfile(item, scopes));
  return block.items.filter((item) => !isPinned(item));
}

/** Whether the block asks for any parent row of the caller's, where the outer row has a parent of its own. */
export function looksUpAnyParent(block: Block, outer: readonly Item[], scopes: Scopes, rows: RowCounts): boolean {
  return unpinnedItems(block, scopes, rows).some((item) => isAnyParent(item, outer.flatMap(tablesBehind), scopes));
}

/** A gate asks about the caller or the system, as in "is the caller an admin", and rightly ignores the outer row. */
export function isGate(block: Block, outer: readonly Item[], scopes: Scopes, rows: RowCounts): boolean {
  const constraints = constraintsOf(block, scopes);
  const aboutCaller = constraints.filter((expr) => readsCaller(expr, scopes));
  const asksCaller = aboutCaller.length > 0;
  if (asksCaller && constraints.some((expr) => asksForHighestRank(expr, scopes))) return true;
  if (looksUpAnyParent(block, outer, scopes, rows)) return false;

  const unpinned = unpinnedItems(block, scopes, rows);
  const isFiltered = asksCaller || constraints.some((expr) => isFilter(expr, scopes));
  const meaningful = constraints.filter((expr) => !equatesOwnColumns(expr, scopes));
  const hasLooseEnd = (item: Item): boolean => {
    const isCaller = aboutCaller.some((expr) => readsColumn(expr, item, undefined, scopes));
    return [...linkingColumns(item), ...impliedColumns(item)]
      .filter(({ name }) => !meaningful.some((expr) => readsColumn(expr, item, name, scopes)))
      .some((column) => outer.flatMap(tablesBehind).some((each) => couldPointAt(column, each, isCaller)));
  };
  const isIntact = meaningful.length === conjunctsIn(block).length;
  return unpinned.every((item) => {
    if (item.source.kind === "function") return true;
    if (tableOf(item)?.isComplete) return isFiltered && !hasLooseEnd(item);
    if (unpinned.length < block.items.length) return !asksCaller || !hasLooseEnd(item);
    // With no schema to go by, the names must say that it is about who the caller is.
    const asksWho = block.items.some((each) => !isCallersThing(each, scopes)) && !isOwnedByCaller(item, scopes);
    return asksCaller && asksWho && isIntact && !hasLooseEnd(item);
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
    const readsCte = (each: Item): boolean => each.source.kind === "query" && each.source.relation === source.relation;
    const isReadElsewhere = scopes.root.blocks.some((other) => other !== block && other.items.some(readsCte));
    return isReadElsewhere && !scope.items.some(readsCte);
  }
  const { query } = scopes.root;
  return query.kind === "insert" && source.kind === "table" && query.target.name.key === source.name.name;
}
