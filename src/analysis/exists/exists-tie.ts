import type { Expr, Query } from "../../syntax/ast.ts";
import { hasOneRowByShape, isAggregate } from "../../syntax/shape.ts";
import { conjunctsOf, contains } from "../../syntax/walk.ts";
import { Links, type Escape, type LinkRules } from "../predicates/links.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { isSelfComparison } from "../predicates/self-comparison.ts";
import type { HiddenColumn } from "../scopes/hidden.ts";
import {
  conjunctsBehind,
  conjunctsIn,
  mayHaveAnyCondition,
  readsOf,
  readsOfItem,
  type Column,
} from "../scopes/reads.ts";
import { isShardKey, scopeChain, type Block, type ExistsUse, type Item, type Scopes } from "../scopes/scope.ts";
import { isGate, isIdiom, looksUpAnyParent } from "./exists-gate.ts";
import { lostTies, quotesOuterColumn } from "./lost-tie.ts";

/** An EXISTS that gives one answer for every outer row. */
export interface LooseExists {
  readonly use: ExistsUse;
  /** The branch of the subquery that is not tied. */
  readonly block: Block;
  readonly outer: readonly [Item, ...Item[]];
  readonly escape: Escape | undefined;
  /** The outer column that was meant to tie it, if an inner one hides that. */
  readonly lostTie: HiddenColumn | undefined;
}

const INNER = "inner";
const OUTER = "outer";

function isUnionOnly(query: Query): boolean {
  return query.kind !== "set" || (query.operator.startsWith("union") && query.branches.every(isUnionOnly));
}

/** Where the outer row's column equals a parameter, any comparison with that parameter is one with the column. */
function asEquality(expr: Expr): Expr {
  return expr.kind === "comparison" ? { ...expr, operator: "=" } : expr;
}

function sidesOf(use: ExistsUse, scopes: Scopes): Omit<LinkRules, "isWeak"> {
  const around = scopeChain(use.scope).map((scope) => scope.block);
  const nodeOf = (item: Item): string => (around.includes(item.block) ? OUTER : INNER);
  return { scopes, nodeOf, anyNode: [INNER, OUTER] };
}

function linksOf(block: Block, use: ExistsUse, scopes: Scopes): Links {
  const conditions = block.conditions.map(({ expr }) => expr);
  const links = new Links({ ...sidesOf(use, scopes), isWeak: () => false });
  for (const item of block.items)
    for (const read of links.linkOf(readsOfItem(item, scopes))) {
      const mayBeOuter = item.node.kind === "function" || read.length === 1;
      if (mayBeOuter && read.includes(OUTER)) links.add([[INNER], [OUTER]]);
    }
  for (const item of block.items) {
    // Inside a derived table or CTE, an unresolved column ties only by way of a condition.
    const inner = item.source.kind === "query" ? item.source.relation.blocks : [];
    for (const each of inner) links.addConditions(each.conditions.map(({ expr }) => expr));
  }
  links.addConditions(
    block.node.kind === "select" && block.node.having ? [...conditions, block.node.having] : conditions,
  );
  // `HAVING count(*) > outer.quota` reads the inner rows through its aggregate.
  const tests = block.node.kind === "select" ? conjunctsOf(block.node.having) : [];
  for (const test of tests)
    if (contains(test, isAggregate)) links.add([[INNER], ...links.linkOf(readsOf(test, scopes))]);
  return links;
}

/** Whether both sides are bound to one parameter. A bare column is taken to be of the block that it is written in. */
function sharesValue(block: Block, use: ExistsUse, scopes: Scopes): boolean {
  const around = scopeChain(use.scope).map((scope) => scope.block);
  const isWeak = ({ item, name }: Column): boolean => isShardKey(item, name);
  const shared = new Links({ ...sidesOf(use, scopes), isWeak, prefersInnermost: true });
  shared.addSharedValues([
    ...conjunctsBehind(scopes.relations.get(block.node)).map(asEquality),
    ...around.flatMap(conjunctsIn),
  ]);
  return shared.partition.together(INNER, OUTER);
}

/** Undefined if the EXISTS is tied to its outer row, has none, or is a gate. */
export function looseExists(use: ExistsUse, scopes: Scopes, rows: RowCounts): LooseExists | undefined {
  const [first, ...more] = scopeChain(use.scope).flatMap(({ items }) => items.filter((item) => isOuterRow(item, rows)));
  if (!first || isIdiom(use, scopes, rows)) return undefined;
  const outer: LooseExists["outer"] = [first, ...more];
  const verdicts = use.relation.branches.map((block): LooseExists | undefined => {
    if (block.items.length === 0 || mayHaveAnyCondition(block)) return undefined;
    const links = linksOf(block, use, scopes);
    if (links.partition.together(INNER, OUTER) || links.doubtful.length > 0) return undefined;
    const lost = lostTies(block, scopes);
    // A self-comparison has a rule of its own.
    const isBroken =
      conjunctsIn(block).some((expr) => quotesOuterColumn(expr, outer)) ||
      lost.some(({ test }) => !isSelfComparison(test, scopes));
    // That both rows are the caller's does not make one the other's parent.
    if (!isBroken && sharesValue(block, use, scopes) && !looksUpAnyParent(block, outer, scopes, rows)) return undefined;
    const escape = links.escapeBetween(
      (node) => node === INNER,
      (node) => node === OUTER,
    );
    const isLoose = !!escape || isBroken || !isGate(block, outer, scopes, rows);
    return isLoose ? { use, block, outer, escape, lostTie: lost[0] } : undefined;
  });
  if (isUnionOnly(use.relation.query)) return verdicts.find((verdict) => verdict);
  // One side of an INTERSECT or EXCEPT ties the whole, and may do so in its select list.
  const inner = new Set(use.relation.blocks);
  const readsOuter = use.relation.uses.some(({ node }) => {
    const reference = scopes.references.get(node);
    return reference?.kind === "column" && reference.items.some((item) => !inner.has(item.block));
  });
  return !readsOuter && verdicts.every((verdict) => verdict) ? verdicts[0] : undefined;
}

/** The one made-up row of an insert guard, such as `FROM (SELECT 1) x`, is no outer row. */
function isOuterRow(item: Item, rows: RowCounts): boolean {
  const { source, node } = item;
  if (source.kind === "function") return node.kind === "function";
  return !(
    source.kind === "query" &&
    hasOneRowByShape(source.relation.query) &&
    rows.isDeliberate(item) &&
    source.relation.blocks.every(({ items }) => items.length === 0)
  );
}
