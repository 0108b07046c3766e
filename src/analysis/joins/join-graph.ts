import { uniqueKeysOf } from "../../catalog/table.ts";
import { groupedBy } from "../../source/group-by.ts";
import type { Expr } from "../../syntax/ast.ts";
import { Links, type Escape, type Link, type Node } from "../predicates/links.ts";
import { Partition } from "../predicates/partition.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { conjunctsIn, mayHaveAnyCondition, readsColumn, readsOf, readsOfItem, type Column } from "../scopes/reads.ts";
import {
  scopeChain,
  shardingOfItem,
  tableOf,
  type Block,
  type Item,
  type JoinedItems,
  type Scopes,
} from "../scopes/scope.ts";

/** Items that nothing connects to the rest of their block. */
export interface StrayGroup {
  readonly block: Block;
  /** Each without the items that multiply nothing. */
  readonly items: readonly [Item, ...Item[]];
  readonly rest: readonly [Item, ...Item[]];
  readonly cause: "no-condition" | "too-few-conditions" | "shard-key-only";
  readonly escape: Escape | undefined;
}

const OUTER_ROW = "outer row";

/** A shard key column of a table that the schema shows to have many rows for each key. */
function hasManyRowsPerKey({ item, name }: Column): boolean {
  const table = tableOf(item);
  const key = shardingOfItem(item)?.keys.find(({ columns, isPrimary }) => isPrimary && columns.includes(name));
  return (
    !!key &&
    !!table?.isComplete &&
    !table.isView &&
    !uniqueKeysOf(table).some((unique) => unique.every((column) => key.columns.includes(column)))
  );
}

export function isConstant(on: Expr | undefined, scopes: Scopes): boolean {
  return !!on && readsOf(on, scopes).every(({ kind }) => kind === "value");
}

/** Whether a join says that every row on its left is meant to meet what is on its right. */
function pairsOnPurpose(join: JoinedItems, scopes: Scopes, rows: RowCounts): boolean {
  const { type, on } = join.node;
  if (type === "cross" || isConstant(on, scopes) || rows.isLookup(join)) return true;
  // An ON that reads the left side links what it reads, and says nothing of the other items there.
  const readsLeft = !!on && join.left.some((item) => readsColumn(on, item, undefined, scopes));
  return !readsLeft && !join.right.some((item) => rows.hasOneRow(item)) && rows.picksOneRow(join);
}

function linksOf(block: Block, scopes: Scopes, rows: RowCounts, isWeak: (column: Column) => boolean): Links {
  const outer = new Set(scopeChain(block.outer).map((scope) => scope.block));
  const nodeOf = (item: Item): Node | undefined => {
    if (item.block === block) return item;
    return outer.has(item.block) ? OUTER_ROW : undefined;
  };
  const links = new Links({ scopes, nodeOf, anyNode: block.items, outerNode: OUTER_ROW, isWeak });
  for (const item of block.items) {
    for (const read of links.linkOf(readsOfItem(item, scopes))) links.add([[item], read]);
  }
  for (const join of block.joins) {
    if (!pairsOnPurpose(join, scopes, rows)) continue;
    const { left, right } = join;
    const representative = (side: readonly Item[]): Item[] =>
      [side.find((item) => !rows.isDeliberate(item)) ?? side[0]].filter((item) => item !== undefined);
    // A lateral item belongs with what it reads. Its CROSS JOIN says nothing of the other items on its left.
    const isLateral = right.some((item) =>
      links
        .linkOf(readsOfItem(item, scopes))
        .some((nodes) => nodes.length === 1 && left.some((each) => each === nodes[0])),
    );
    if (!isLateral) links.partition.join([...representative(left), ...representative(right)]);
  }
  if (block.node.kind === "merge" && isConstant(block.node.on, scopes)) links.partition.join(block.items);
  links.addConditions(conjunctsIn(block), block.items);
  return links;
}

/** Settles the doubtful links whose references turn out to lie in one group each, and returns the others. */
function settle({ doubtful, partition }: Links): Link[] {
  let open: Link[] = doubtful;
  for (let before = -1; before !== open.length;) {
    before = open.length;
    open = open.filter((link) => {
      const isSettled = link.every((nodes) => new Set(nodes.map((node) => partition.root(node))).size === 1);
      if (isSettled) partition.join(link.flat());
      return !isSettled;
    });
  }
  return open;
}

function largest<T extends readonly unknown[]>(groups: readonly T[]): T | undefined {
  return groups.reduce<T | undefined>((best, group) => (best && best.length >= group.length ? best : group), undefined);
}

export function feedsInsert(block: Block, { root, relations }: Scopes): boolean {
  return root.blocks.some(
    ({ node }) => node.kind === "insert" && node.source && relations.get(node.source)?.branches.includes(block),
  );
}

/** A reading gives each doubtful reference one item, so a link of n references joins at most n groups. */
function mostJoinsBy(link: Link): number {
  const doubtful = link.filter((nodes) => nodes.length > 1).length;
  return link.some((nodes) => nodes.length === 1) ? doubtful : doubtful - 1;
}

/** A stray group's items, and those of the group that it lacks a join to. */
type Gap = readonly [stray: Item[], rest: Item[], cause: StrayGroup["cause"]];

/** The gaps that remain, however the open links are read. A region is all that those links could join. */
function gapsAmong(items: readonly Item[], partition: Partition<Node>, open: readonly Link[]): Gap[] {
  const reach = new Partition(partition);
  for (const link of open) reach.join(link.flat());
  const regionOf = ([first]: readonly Node[] = []): Node | undefined => first && reach.root(first);
  const regions = reach.groups(items);
  const main = largest(regions);
  const gaps = regions.flatMap((region): Gap[] => (main && region !== main ? [[region, main, "no-condition"]] : []));
  for (const [region, groups] of groupedBy(partition.groups(items), regionOf)) {
    const joins = open
      .filter(([nodes]) => regionOf(nodes) === region)
      .reduce((sum, link) => sum + mostJoinsBy(link), 0);
    const rest = largest(groups);
    const stray = groups.findLast((group) => group !== rest);
    if (rest && stray && joins < groups.length - 1) gaps.push([stray, rest, "too-few-conditions"]);
  }
  return gaps;
}

/** The groups that no reading of the block's conditions connects. */
export function strayGroups(block: Block, scopes: Scopes, rows: RowCounts): StrayGroup[] {
  if (block.items.length < 2 || mayHaveAnyCondition(block)) return [];
  const links = linksOf(block, scopes, rows, hasManyRowsPerKey);
  const { partition } = links;
  const open = settle(links);
  if (partition.groups(block.items).length < 2) return [];
  const items = block.items.filter((item) => !rows.isDeliberate(item)).sort((a, b) => a.node.start - b.node.start);
  if (partition.groups(items).length < 2 || items.every(rows.pins(block).isPinned)) return [];
  // An INSERT that picks each side's rows by a list of keys, such as roles and their permissions, lists its pairs.
  if (feedsInsert(block, scopes) && rows.areListed(block, items)) return [];

  const byShardKey = linksOf(block, scopes, rows, () => false).partition;
  return gapsAmong(items, partition, open).flatMap(([[first, ...more], [other, ...others], cause]): StrayGroup[] => {
    if (!first || !other) return [];
    const escape = links.escapeBetween(
      (node) => partition.together(node, first),
      (node) => !partition.together(node, first),
    );
    return [
      {
        block,
        items: [first, ...more],
        rest: [other, ...others],
        cause: byShardKey.together(first, other) ? "shard-key-only" : cause,
        escape,
      },
    ];
  });
}
