import { uniqueKeysOf } from "../../catalog/table.ts";
import type { Expr } from "../../syntax/ast.ts";
import { Links, type Escape, type Link, type Node } from "../predicates/links.ts";
import { groupBy, Partition } from "../predicates/partition.ts";
import type { RowCounts } from "../predicates/row-count.ts";
import { mayHaveAnyCondition, readsColumn, readsOf, readsOfItem, type Column } from "../scopes/reads.ts";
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
  const nodeOf = (item: Item): Node | undefined =>
    item.block === block ? item : outer.has(item.block) ? OUTER_ROW : undefined;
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
  links.addConditions(block.conditions.map(({ expr }) => expr));
  links.addValuesInside(block);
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

/** The groups that no reading of the block's conditions connects. */
export function strayGroups(block: Block, scopes: Scopes, rows: RowCounts): StrayGroup[] {
  if (block.items.length < 2 || mayHaveAnyCondition(block)) return [];
  const links = linksOf(block, scopes, rows, hasManyRowsPerKey);
  const open = settle(links);
  if (links.partition.groups(block.items).length < 2) return [];
  const items = block.items.filter((item) => !rows.isDeliberate(item)).sort((a, b) => a.node.start - b.node.start);
  const groups = links.partition.groups(items);
  if (groups.length < 2 || items.every(rows.pins(block).isPinned)) return [];
  // An INSERT that picks each side's rows by a list of keys, such as roles and their permissions, lists its pairs.
  if (feedsInsert(block, scopes) && rows.areListed(block, items)) return [];

  // A reading gives each doubtful reference one item, so a link of n references joins at most n groups.
  const reach = new Partition(links.partition);
  for (const link of open) reach.join(link.flat());
  const regions = reach.groups(items);
  const main = largest(regions);
  const pairs: [Item[], Item[], StrayGroup["cause"]][] = regions.flatMap((region) =>
    main && region !== main ? [[region, main, "no-condition"]] : [],
  );
  for (const inRegion of groupBy(groups, ([first]) => first && reach.root(first))) {
    const [first] = inRegion[0] ?? [];
    const own = open.filter((link) => first && link[0]?.[0] !== undefined && reach.together(link[0][0], first));
    const joins = own.reduce(
      (sum, link) =>
        sum + link.filter((nodes) => nodes.length > 1).length - (link.some((nodes) => nodes.length === 1) ? 0 : 1),
      0,
    );
    const rest = largest(inRegion);
    const stray = inRegion.findLast((group) => group !== rest);
    if (rest && stray && joins < inRegion.length - 1) pairs.push([stray, rest, "too-few-conditions"]);
  }

  const byShardKey = linksOf(block, scopes, rows, () => false).partition;
  return pairs.flatMap(([[first, ...more], [other, ...others], cause]): StrayGroup[] => {
    if (!first || !other) return [];
    const escape = links.escapeBetween(
      (node) => links.partition.together(node, first),
      (node) => !links.partition.together(node, first),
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
